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
