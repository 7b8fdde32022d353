;;; Features that Flite has built in and stock Festival lacks. A tree asks X as lisp_X.

(define (cg_break syllable)
  "(cg_break SYLLABLE)
What follows SYLLABLE: 0 inside a word, 1 a word's end, 3 a phrase's and 4 the utterance's."
  (let ((word (item.relation.parent syllable 'SylStructure)))
    (cond
     ((item.relation.next syllable 'SylStructure) 0)
     ((not (item.relation.next word 'Word)) 4)
     ((not (item.relation.next word 'Phrase)) 3)
     (t 1))))

(define (is_pau segment)
  (if (string-equal (item.name segment) "pau") 1 0))

(define (cg_duration item)
  "(cg_duration ITEM)
The seconds that a state or a segment lasts."
  (- (item.feat item "end") (item.feat item "p.end")))

;;; Festival's own gpos goes by spelling, and would take the letter A for the article.

(define (vb_content_words_in word)
  (vb_count_content_words word item.prev))

(define (vb_content_words_out word)
  (vb_count_content_words word item.next))

(define (vb_count_content_words word step)
  (let ((other (step (item.relation word 'Phrase))) (count 0))
    (while other
      (if (string-equal (item.feat other "vb_gpos") "content") (set! count (+ count 1)))
      (set! other (step other)))
    count))
