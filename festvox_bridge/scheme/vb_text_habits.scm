;;; A script's habits and its tones, as in voicebuild/text/mending.py, losses.py and phonology.py.
;;; A join is (MARK (LAST-LETTER ... FIRST-LETTER) REPLACEMENT-LETTER...), where " " starts a word.

(define (vb_text_is_word subtoken)
  (eq? (car subtoken) 'word))

(define (vb_text_subtoken_text subtoken)
  (vb_text_join (vb_text_folded subtoken)))

(define (vb_text_is_symbol subtoken texts)
  (and (eq? (car subtoken) 'symbol) (member_string (car (cadr subtoken)) texts)))

(define (vb_text_symbol text character)
  (list 'symbol (cons text (cdr character))))

(define (vb_text_quotes_apart subtokens)
  (let ((open nil) (result nil))
    (mapcar
     (lambda (word)
       (if (and (vb_text_is_word word) (vb_text_reads "'" (cadr word)))
           (begin
             (set! open (cddr word))
             (set! result (cons (vb_text_symbol "'" (cadr word)) result))
             (set! word (cons 'word (cddr word)))))
       (if (and open (vb_text_is_word word) (vb_text_reads "'" (car (last word))))
           (begin (set! open nil) (set! word (reverse (cdr (reverse word))))))
       (if (cdr word) (set! result (cons word result))))
     subtokens)
    (reverse result)))

(define (vb_text_joined language word mark)
  "(vb_text_joined LANGUAGE WORD MARK)
WORD with the subtoken MARK taken into it, or nil if the two do not join."
  (let ((joins (and (vb_text_is_word word) (vb_text_get language 'joins))) (joined nil))
    (while (and joins (not joined))
      (if (string-equal (car (car joins)) (vb_text_subtoken_text mark))
          (let ((ending (cadr (car joins))) (kept (reverse (cdr word))))
            (while (and ending (vb_text_reads (car ending) (car kept)))
              (set! ending (cdr ending))
              (set! kept (cdr kept)))
            (if (or (not ending) (and (not kept) (string-equal (car ending) " ")))
                (let ((old (nth_cdr (length kept) (cdr word)))
                      (blank (list "" "" nil (nth 3 (cadr word)))))
                  (mapcar (lambda (letter)
                            (set! kept (cons (cons letter (cdr (or (car old) blank))) kept))
                            (set! old (cdr old)))
                          (cddr (car joins)))
                  (set! joined (cons 'word (reverse kept)))))))
      (set! joins (cdr joins)))
    joined))

(define (vb_text_is_broken before rest)
  "(vb_text_is_broken BEFORE REST)
Whether the word REST ends one that a hyphen broke at a line's end. BEFORE has the nearest first."
  (let ((start (car (cddr before))))
    (and (vb_text_is_symbol (cadr before) '("-"))
         (vb_text_is_word start)
         (eq? (car (car before)) 'space)
         (let ((token (nth 3 (cadr rest))))
           (and token (string-matches (item.feat token "whitespace") ".*[\n\r].*")))
         (or (not (nth 2 (cadr rest))) (nth 2 (car (last start))))
         (let ((one (vb_text_subtoken_text start)) (other (vb_text_subtoken_text rest)))
           (or (vb_text_listed (string-append one other))
               (not (and (vb_text_listed one) (vb_text_listed other))))))))

(define (vb_text_has_accelerator before rest after)
  "(vb_text_has_accelerator BEFORE REST AFTER)
Whether REST ends a menu's word such as E&xit. BEFORE has the nearest first."
  (let ((start (cadr before)))
    (and (vb_text_is_symbol (car before) '("&"))
         (vb_text_is_word start)
         (vb_text_is_word rest)
         (> (+ (length (cdr start)) (length (cdr rest))) (if (nth 2 (cadr start)) 2 3))
         (not (nth 2 (cadr rest)))
         (not (vb_text_is_symbol after '(";" "=")))
         (vb_text_listed
          (string-append (vb_text_subtoken_text start) (vb_text_subtoken_text rest))))))

(define (vb_text_without_accelerators subtokens)
  (let ((kept nil))
    (while subtokens
      (set! kept (if (vb_text_has_accelerator kept (car subtokens) (cadr subtokens))
                     (cons (append (cadr kept) (cdr (car subtokens))) (cddr kept))
                     (cons (car subtokens) kept)))
      (set! subtokens (cdr subtokens)))
    (reverse kept)))

(define (vb_text_mend language subtokens)
  (let ((mended nil) (goes_on nil) (asks nil))
    (if (vb_text_get language 'inner_marks)
        (set! subtokens (vb_text_without_accelerators subtokens)))
    (mapcar
     (lambda (subtoken)
       (let ((joined (vb_text_joined language (car mended) subtoken)))
         (if (vb_text_is_symbol subtoken '("՞")) (set! asks t))
         (cond
          (joined (set-car! mended joined))
          ((and (vb_text_is_word subtoken) goes_on)
           (set-car! mended (append (car mended) (cdr subtoken))))
          ((and (vb_text_is_word subtoken) (vb_text_is_broken mended subtoken))
           (set! mended (cddr mended))
           (set-car! mended (append (car mended) (cdr subtoken))))
          ((and asks mended (vb_text_is_symbol subtoken '("." ":" "!" "?"))
                (not (eq? (car (car mended)) 'number)))
           (set! mended (cons (vb_text_symbol "?" (cadr subtoken)) mended))
           (set! asks nil))
          ((not (vb_text_is_symbol subtoken (vb_text_get language 'inner_marks)))
           (set! mended (cons subtoken mended))))
         (set! goes_on joined)))
     (and (vb_text_get language 'inner_marks)
          (if (vb_text_get language 'quotes) (vb_text_quotes_apart subtokens) subtokens)))
    (if (and asks mended) (set! mended (cons (vb_text_symbol "?" (cadr (car mended))) mended)))
    (if (vb_text_get language 'inner_marks) (reverse mended) subtokens)))

(define (vb_text_drops_mark language text)
  (let ((bearers (vb_text_get language 'mark_bearers)) (before " ") (apostrophe nil) (drops nil))
    (if (not (string-matches text "[ -~]*"))
        (mapcar (lambda (written)
                  (if (member_string written (vb_text_get language 'lossy)) (set! drops t)))
                (vb_text_compose language (vb_text_explode text))))
    (mapcar (lambda (character)
              (let ((row (assoc_string (car character) bearers)))
                (cond
                 ((and row (vb_text_reads "'" character))
                  (set! apostrophe (member_string before (vb_text_get language 'letters))))
                 ((if row
                      (not (member_string before (cdr row)))
                      (and apostrophe (vb_text_is language 'letters character)))
                  (set! drops t))))
              (set! before (car character)))
            (and bearers (vb_text_characters language text nil)))
    drops))

(define (vb_text_report_marks language tokens)
  (mapcar (lambda (token)
            (if (vb_text_drops_mark language (item.name token))
                (format stderr "warning: this voice drops a mark from %s\n" (item.name token))))
          tokens))

(define (vb_text_settle_tones language items)
  "(vb_text_settle_tones LANGUAGE ITEMS)
Give each tone that a rule wrote to the latest vowel of its word."
  (let ((settled nil) (nucleus nil))
    (mapcar
     (lambda (item)
       (cond
        ((string-matches (car item) "tone:.*")
         (if nucleus
             (set-car! nucleus (append (list (car (car nucleus)) (car item)) (cddr (car nucleus))))))
        (t
         (set! settled (cons item settled))
         (cond ((vb_text_is_vowel language (car item)) (set! nucleus settled))
               ((member_string (car item) '("#" "##")) (set! nucleus nil))))))
     items)
    (reverse settled)))
