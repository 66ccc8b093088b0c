;; -*- lexical-binding: t -*-
(define-derived-mode styx-mode prog-mode "Styx"
  "Major mode for Styx files."
  (setq-local comment-start "// " indent-tabs-mode nil tab-width 4))

(add-to-list 'auto-mode-alist '("\\.styx\\'" . styx-mode))
(add-hook 'styx-mode-hook #'eglot-ensure)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(styx-mode "styx" "lsp")))
