;;; Forests: lists of wagon trees whose answers are averaged.

(define (vb_forest_mean item forest)
  "(vb_forest_mean ITEM FOREST)
The mean of the trees' predictions for ITEM."
  (let ((sum 0) (trees forest))
    (while trees
      (set! sum (+ sum (wagon_predict item (car trees))))
      (set! trees (cdr trees)))
    (/ sum (length forest))))
