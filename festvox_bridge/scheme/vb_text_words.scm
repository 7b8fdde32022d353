;;; From a word to its phones and syllables, as in voicebuild/text/pronounce.py, letter_trees.py
;;; and syllables.py. A pronunciation is a list of the items that rules see (phonology.py):
;;; ("+") or ("+" "ˌ") before a stressed phone, and (PHONE) or (PHONE "tone:TONE").
;;; A lexical entry's syllable is (PHONES STRESS), or (PHONES STRESS SECONDARY TONE), and then
;;; ONSET if the lexicon stated it: its vowel is then (PHONE "tone:TONE" "onset:ONSET").

(define (vb_text_is_stress item)
  (string-equal (car item) "+"))

(define (vb_text_without_stress said)
  (vb_text_keep (lambda (item) (not (vb_text_is_stress item))) said))

(define (vb_text_phones said)
  (mapcar car (vb_text_without_stress said)))

(define (vb_text_is_vowel language phone)
  (member_string phone (vb_text_get language 'nuclei)))

(define (vb_text_listed word)
  "(vb_text_listed WORD)
WORD's entry in the current lexicon, where lex.add.entry comes before the voice's own."
  (car (lex.lookup_all word)))

(define (vb_text_entry_said language entry)
  (vb_text_flatten
   (mapcar
    (lambda (syllable)
      (let ((mark (cond
                   ((string-equal (cadr syllable) "0") nil)
                   ((or (string-equal (cadr syllable) "2") (equal? (car (cddr syllable)) 1))
                    '(("+" "ˌ")))
                   (t '(("+")))))
            (tone (or (cadr (cddr syllable)) "")))
        (vb_text_flatten
         (mapcar (lambda (phone)
                   (cond
                    ((not (vb_text_is_vowel language phone)) (list (list phone)))
                    ((nth 4 syllable)
                     (append mark (list (list phone (string-append "tone:" tone)
                                              (format nil "onset:%d" (nth 4 syllable))))))
                    ((string-equal tone "") (append mark (list (list phone))))
                    (t (append mark (list (list phone (string-append "tone:" tone)))))))
                 (car syllable)))))
    (nth 2 entry))))

(define (vb_text_pronounce language word tag)
  (let ((entry (vb_text_listed_as language word tag)))
    (if entry
        (vb_text_entry_said language entry)
        (let ((letters (vb_text_explode word)))
          (or (vb_text_derived language letters tag) (vb_text_from_letters language letters))))))

(define (vb_text_derived language letters tag)
  (let ((suffixes (vb_text_get language 'suffixes))
        (stem (reverse letters))
        (ending nil)
        (result nil))
    (while (and (car suffixes) (cdr stem) (not result))
      (set! ending (cons (car stem) ending))
      (set! stem (cdr stem))
      (let ((suffix (vb_text_join (cons "-" ending))) (clitic (string-equal (car ending) "'")))
        (if (and (assoc_string suffix (car suffixes)) (not (string-equal (car stem) "'")))
            (let ((entry (and (or clitic (> (length stem) 3))
                              (vb_text_listed_as language (vb_text_join (reverse stem)) tag))))
              (if (or entry clitic)
                  (let ((said (if entry
                                     (vb_text_entry_said language entry)
                                     (vb_text_from_letters language (reverse stem)))))
                    (set! result
                          (vb_text_rewrite_word language (list suffixes)
                                                (append said (list (list suffix)))))
                    (if (assoc_string suffix result) (set! result nil))))))))
    result))

(define (vb_text_add_phone utt name)
  (let ((phone (utt.relation.append utt 'PHONE)))
    (item.set_name phone name)
    phone))

(define (vb_text_letter_items language written)
  "(vb_text_letter_items LANGUAGE WRITTEN)
An utterance whose relation LETTER holds the letters between two #, as for lts_predict.
Those that were written after a stress mark have the feature marked."
  (let ((utt (Utterance Text "")) (marked nil))
    (mapcar (lambda (name) (utt.relation.create utt name)) '(LETTER LTS PHONE))
    (mapcar
     (lambda (letter)
       (cond
        ((string-equal letter "+") (set! marked t))
        ((or (not (string-equal letter "'")) (member_string "'" (vb_text_get language 'letters)))
         (let ((item (utt.relation.append utt 'LETTER)))
           (item.set_name item letter)
           (if marked (item.set_feat item "marked" "1"))
           (set! marked nil)))))
     (append '("#") written '("#")))
    (item.append_daughter (utt.relation.append utt 'LTS (utt.relation.first utt 'LETTER))
                          (vb_text_add_phone utt "#"))
    utt))

(define (vb_text_is_marked item)
  (item.feat.present item "marked"))

(define (vb_text_from_letters language written)
  (let ((utt (vb_text_letter_items language written)))
    (let ((items (reverse (cdr (reverse (cdr (utt.relation.items utt 'LETTER)))))))
      (if (and (vb_text_get language 'stress_tree)
               (not (vb_text_keep vb_text_is_marked items))
               (or (not (vb_text_get language 'letter_trees)) (vb_text_trees_apply language items)))
          (vb_text_mark_stress language items))
      (let ((overruled (vb_text_keep vb_text_is_marked items))
            (by_trees (vb_text_trees_apply language items)))
        (let ((phones
               (vb_text_rewrite_word
                language
                (and (not by_trees) (vb_text_get language 'spelling))
                (vb_text_flatten
                 (mapcar
                  (lambda (item)
                    (let ((sound (if by_trees
                                     (vb_text_letter_sound language utt item)
                                     (list (list (item.name item))))))
                      (append (cond ((vb_text_is_marked item) '(("+")))
                                    ((item.feat.present item "secondary") '(("+" "ˌ"))))
                              (if overruled (vb_text_without_stress sound) sound))))
                  items)))))
          (if (assoc_string "+" phones)
              phones
              (vb_text_rewrite_word language (list (vb_text_get language 'stress)) phones)))))))

(define (vb_text_trees_apply language items)
  "(vb_text_trees_apply LANGUAGE ITEMS)
Whether the letter trees read this word. Spelling rules take over when a letter has no tree."
  (let ((trees (vb_text_get language 'letter_trees)))
    (or (not (vb_text_get language 'spelling))
        (not (vb_text_keep (lambda (item) (not (assoc_string (item.name item) trees))) items)))))

(define (vb_text_letter_sound language utt item)
  (let ((tree (cadr (assoc_string (item.name item) (vb_text_get language 'letter_trees)))))
    (if tree
        (let ((sound (assoc_string (wagon_predict item tree) (vb_text_get language 'sounds))))
          (mapcar (lambda (name) (vb_text_add_phone utt name)) (nth 1 sound))
          (nth 2 sound))
        (list (list (item.name item))))))

(define (vb_text_mark_stress language items)
  (let ((letters (mapcar item.name items))
        (bearers (vb_text_keep
                  (lambda (item) (member_string (item.name item) (vb_text_get language 'bearers)))
                  items))
        (count (lambda (number) (format nil "%d" (if (> number 9) 9 number))))
        (rank 0)
        (best nil)
        (best_score -1))
    (while bearers
      (let ((item (car bearers)))
        (item.set_feat item "next_bearer" (if (cdr bearers) (item.name (cadr bearers)) "#"))
        (item.set_feat item "bearers_before" (count rank))
        (item.set_feat item "bearers_after" (count (length (cdr bearers))))
        (vb_text_set_letters item '(end1 end2 end3 end4 end5) (reverse letters))
        (vb_text_set_letters item '(start1 start2 start3 start4) letters)
        (let ((tree (car (vb_text_get language 'secondary_tree))))
          (if (and tree (> (wagon_predict item tree) 0)) (item.set_feat item "secondary" "1")))
        (let ((score (wagon_predict item (car (vb_text_get language 'stress_tree)))))
          (if (> score best_score) (begin (set! best item) (set! best_score score)))))
      (set! rank (+ rank 1))
      (set! bearers (cdr bearers)))
    (if best (item.set_feat best "marked" "1"))))

(define (vb_text_set_letters item features letters)
  (mapcar
   (lambda (feature)
     (item.set_feat item feature (or (car letters) "#"))
     (set! letters (cdr letters)))
   features))

(define (vb_text_rises language cluster)
  (let ((sonority
         (lambda (phone) (cadr (assoc_string phone (vb_text_get language 'sonority))))))
    (or (not (cdr cluster))
        (and (< (sonority (car cluster)) (sonority (cadr cluster)))
             (vb_text_rises language (cdr cluster))))))

(define (vb_text_is_onset language cluster)
  (and (not (member_string (car cluster) (vb_text_get language 'codas)))
       (or (not (cdr cluster))
           (member_string (vb_text_join (mapcar (lambda (p) (string-append p " ")) cluster))
                          (vb_text_get language 'onsets))
           (and (vb_text_get language 'rising) (vb_text_rises language cluster)))))

(define (vb_text_syllables language said)
  "(vb_text_syllables LANGUAGE SYMBOLS)
The syllables, as a lexical entry has them."
  (let ((syllables nil) (consonants nil) (mark nil))
    (let ((close_last
           (lambda (coda) (set-car! (car syllables) (append (car (car syllables)) coda)))))
      (mapcar
       (lambda (item)
         (cond
          ((vb_text_is_stress item) (if (or (not mark) (cdr mark)) (set! mark item)))
          ((vb_text_is_vowel language (car item))
           (while (and syllables consonants
                       (if (cddr item)
                           (> (length consonants) (parse-number (string-after (nth 2 item) ":")))
                           (not (vb_text_is_onset language consonants))))
             (close_last (list (car consonants)))
             (set! consonants (cdr consonants)))
           (set! syllables
                 (cons (append (list (append consonants (list (car item))) (if mark 1 0))
                               (and (or (cdr mark) (cdr item))
                                    (list (if (cdr mark) 1 0)
                                          (if (cdr item) (string-after (cadr item) ":") ""))))
                       syllables))
           (set! consonants nil)
           (set! mark nil))
          (t (set! consonants (append consonants (list (car item)))))))
       said)
      (if (not syllables) (set! syllables (list (list nil 0))))
      (close_last consonants))
    (reverse syllables)))
