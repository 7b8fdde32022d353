;;; What a model needs when it is exported alone, to run in someone else's voice.

(define (vb_single_mark word)
  "(vb_single_mark WORD)
The strongest punctuation mark after WORD's token, or 0."
  (let ((written (symbolexplode (string-append "" (item.feat word "R:Token.parent.punc"))))
        (found "0"))
    (mapcar (lambda (mark) (if (member_string mark written) (set! found mark)))
            '("," ":" ";" "." "!" "?"))
    found))

(define (vb_single_is_punctuated token)
  (string-matches (item.feat token "punc") ".*[,:;.!?].*"))

(define (vb_single_words_in word)
  "(vb_single_words_in WORD)
The tokens between the last punctuation and WORD."
  (let ((token (item.prev (item.relation.parent word 'Token))) (count 0))
    (while (and token (not (vb_single_is_punctuated token)))
      (set! count (+ count 1))
      (set! token (item.prev token)))
    count))

(define (vb_single_words_out word)
  "(vb_single_words_out WORD)
The tokens after WORD up to the next punctuation."
  (let ((token (item.relation.parent word 'Token)) (count 0))
    (while (and (item.next token) (not (vb_single_is_punctuated token)))
      (set! count (+ count 1))
      (set! token (item.next token)))
    count))

(define (vb_single_f0_mean own)
  "(vb_single_f0_mean OWN)
The mean pitch of the current voice if it states one, and otherwise OWN."
  (let ((method (Parameter.get 'Int_Target_Method)))
    (or (cond
         ((member method (list Int_Targets_LR 'Int_Targets_LR))
          (cadr (assoc 'target_f0_mean int_lr_params)))
         ((member method (list Int_Targets_General 'Int_Targets_General))
          (cadr (assoc 'f0_mean int_general_params))))
        own)))

(define (vb_single_targets syllable trees)
  "(vb_single_targets SYLLABLE TREES)
F0 targets from TREES for a syllable's start, middle and end, whose leaves are shares of the mean."
  (let ((start (item.feat syllable "syllable_start"))
        (end (item.feat syllable "syllable_end"))
        (before (item.feat syllable "R:SylStructure.daughter1.R:Segment.p.name"))
        (mean (cadr (assoc 'f0_mean int_general_params))))
    (let ((targets (mapcar (lambda (time tree) (list time (* mean (wagon_predict syllable tree))))
                           (list start (/ (+ start end) 2) end)
                           trees)))
      (if (or (string-equal before "0") (phone_is_silence before)) targets (cdr targets)))))

(define (vb_single_name word)
  (downcase (item.name word)))
