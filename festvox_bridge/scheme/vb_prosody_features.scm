;;; The vb_ features that prosody trees ask, as voicebuild/prosody/context.py defines them,
;;; and small tools that the other vb_prosody files share.

(define (vb_prosody_get entries key)
  (cadr (assoc key entries)))

(define (vb_prosody_look_up table name)
  "(vb_prosody_look_up TABLE NAME)
The values of NAME in a table whose keys are strings."
  (cdr (assoc (string-append name "") table)))

(define (vb_prosody_flag value) (if value 1 0))

(define (vb_prosody_one item) 1)

(define (vb_prosody_floor positive) (nint (- positive 0.5)))

(define (vb_prosody_clip value low high)
  (cond ((< value low) low) ((> value high) high) (t value)))

(define (vb_prosody_sum numbers) (eval (cons '+ numbers)))

(define (vb_prosody_scale numbers factor)
  (mapcar (lambda (number) (* number factor)) numbers))

(define (vb_prosody_join lists)
  (let ((joined nil))
    (mapcar (lambda (items) (mapcar (lambda (item) (set! joined (cons item joined))) items)) lists)
    (reverse joined)))

(define (vb_prosody_keep items wanted)
  (vb_prosody_join (mapcar (lambda (item) (if (wanted item) (list item))) items)))

(define (vb_prosody_predict item forest)
  "(vb_prosody_predict ITEM FOREST)
The mean of the lists in the leaves that ITEM reaches."
  (let ((sums (wagon item (car forest))) (trees (cdr forest)))
    (while trees
      (set! sums (mapcar + sums (wagon item (car trees))))
      (set! trees (cdr trees)))
    (vb_prosody_scale sums (/ 1 (length forest)))))

(define (vb_prosody_parts item) (item.relation.daughters item 'SylStructure))

(define (vb_prosody_all_parts items) (vb_prosody_join (mapcar vb_prosody_parts items)))

(define (vb_prosody_size item) (length (vb_prosody_parts item)))

(define (vb_prosody_is item feature value) (string-equal (item.feat item feature) value))

(define (vb_prosody_is_stressed syllable) (> (parse-number (item.feat syllable "stress")) 0))

(define (vb_prosody_is_word_final syllable) (not (item.relation.next syllable 'SylStructure)))

(define (vb_prosody_phone_class phone)
  "(vb_prosody_phone_class PHONE)
0 for a vowel, 1 for a sonorant and 2 for any other consonant."
  (cond
   ((vb_prosody_is phone "ph_vc" "+") 0)
   ((member_string (item.feat phone "ph_ctype") '("n" "l" "r")) 1)
   (t 2)))

(define (vb_prosody_nucleus syllable)
  "(vb_prosody_nucleus SYLLABLE)
The index of the first vowel, else of the last sonorant, else 0."
  (let ((index 0) (vowel nil) (sonorant 0))
    (mapcar (lambda (class)
              (if (and (not vowel) (equal? class 0)) (set! vowel index))
              (if (equal? class 1) (set! sonorant index))
              (set! index (+ index 1)))
            (mapcar vb_prosody_phone_class (vb_prosody_parts syllable)))
    (or vowel sonorant)))

(define (vb_prosody_set items feature value_of)
  (mapcar (lambda (item) (item.set_feat item feature (value_of item))) items))

(define (vb_prosody_runs items is_last)
  "(vb_prosody_runs ITEMS IS_LAST)
ITEMS as a list of lists, cut after each for which IS_LAST holds."
  (let ((runs nil) (run nil))
    (mapcar (lambda (item)
              (set! run (cons item run))
              (if (is_last item)
                  (begin (set! runs (cons (reverse run) runs)) (set! run nil))))
            items)
    (reverse (if run (cons (reverse run) runs) runs))))

(define (vb_prosody_count items feature weight)
  "(vb_prosody_count ITEMS FEATURE WEIGHT)
Set each item's FEATURE to the sum of WEIGHT over the items before it."
  (let ((sum 0))
    (mapcar (lambda (item) (item.set_feat item feature sum) (set! sum (+ sum (weight item))))
            items)))

(define (vb_prosody_count_both items stem weight)
  (vb_prosody_count items (string-append stem "_in") weight)
  (vb_prosody_count (reverse items) (string-append stem "_out") weight))

(define (vb_prosody_features utt model)
  (let ((words (utt.relation.items utt 'Word)))
    (mapcar (lambda (word) (vb_prosody_word_features word model)) words)
    (mapcar vb_prosody_clause_features
            (vb_prosody_runs words (lambda (word) (> (item.feat word "vb_mark") 0))))
    (mapcar vb_prosody_sentence_features (vb_prosody_runs words vb_prosody_ends_sentence))))

(define (vb_prosody_ends_sentence word) (> (item.feat word "vb_mark") 2))

(define (vb_prosody_word_features word model)
  (let ((mark (vb_prosody_look_up (vb_prosody_get model 'marks) (item.feat word "vb_punc")))
        (entry (or (vb_prosody_look_up (vb_prosody_get model 'words) (item.name word))
                   (vb_prosody_look_up (vb_prosody_get model 'endings) (vb_prosody_ending word))
                   (vb_prosody_get model 'unknown_word))))
    (mapcar (lambda (feature value) (item.set_feat word feature value))
            '("vb_class" "vb_rank" "vb_word") entry)
    (item.set_feat word "vb_mark" (cond ((not (item.next word)) 3) (mark (car mark)) (t 0)))))

(define (vb_prosody_ending word)
  (let ((names (reverse (mapcar item.name (vb_prosody_all_parts (vb_prosody_parts word))))))
    (if (cdr names) (string-append (cadr names) " " (car names)) (car names))))

(define (vb_prosody_clause_features words)
  (let ((mark (item.feat (car (reverse words)) "vb_mark")))
    (vb_prosody_set words "vb_next_mark" (lambda (word) mark))
    (vb_prosody_count_both words "vb_clause_words" vb_prosody_one)
    (vb_prosody_count_both words "vb_clause_syls" vb_prosody_size)
    (vb_prosody_set
     words "vb_clause_syls_in"
     (lambda (word) (+ (item.feat word "vb_clause_syls_in") (vb_prosody_size word))))))

(define (vb_prosody_sentence_features words)
  (let ((opener (item.feat (car words) "vb_word"))
        (asks (vb_prosody_flag (vb_prosody_is (car (reverse words)) "vb_punc" "?"))))
    (vb_prosody_set words "vb_opener" (lambda (word) opener))
    (vb_prosody_set words "vb_question" (lambda (word) asks))
    (vb_prosody_count_both words "vb_sentence_words" vb_prosody_one)
    (mapcar (lambda (word)
              (vb_prosody_count (reverse (vb_prosody_parts word))
                                "vb_word_syls_out" vb_prosody_one))
            words)
    (vb_prosody_syllable_features (vb_prosody_all_parts words))))

(define (vb_prosody_syllable_features syllables)
  (let ((count (length syllables))
        (is_strong (lambda (syllable) (> (item.feat syllable "vb_strong") 0))))
    (vb_prosody_set
     syllables "vb_strong"
     (lambda (syllable)
       (vb_prosody_flag (and (vb_prosody_is_stressed syllable)
                             (vb_prosody_is syllable "R:SylStructure.parent.vb_gpos" "content")))))
    (vb_prosody_count_both syllables "vb_syls" vb_prosody_one)
    (vb_prosody_count_both syllables "vb_strong"
                           (lambda (syllable) (item.feat syllable "vb_strong")))
    (vb_prosody_set
     syllables "vb_percent"
     (lambda (syllable)
       (vb_prosody_floor (/ (+ (* 100 (item.feat syllable "vb_syls_in")) 0.5) count))))
    (mapcar (lambda (run) (vb_prosody_count run "vb_since_strong" vb_prosody_one))
            (vb_prosody_runs syllables is_strong))
    (mapcar (lambda (run) (vb_prosody_count run "vb_until_strong" vb_prosody_one))
            (vb_prosody_runs (reverse syllables) is_strong))))
