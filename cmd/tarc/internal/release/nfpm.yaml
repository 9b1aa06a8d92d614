# The Debian package. Sources are relative to the stage that manuals.go fills.
name: tarc
version: ${VERSION}
arch: ${ARCH}
section: utils
maintainer: The tarc project
license: MIT
description: |
  archiver for text
  tarc packs text in any language into small archives, by coding its words
  rather than its bytes. It also searches archives without unpacking them.
umask: 0o022
contents:
  - {src: tarc, dst: /usr/bin/tarc, file_info: {mode: 0o755}}
  - {src: man/man1/*, dst: /usr/share/man/man1/, file_info: &plain {mode: 0o644}}
  - {src: completions/tarc.bash, dst: /usr/share/bash-completion/completions/tarc, file_info: *plain}
  - {src: completions/_tarc, dst: /usr/share/zsh/vendor-completions/_tarc, file_info: *plain}
  - {src: completions/tarc.fish, dst: /usr/share/fish/vendor_completions.d/tarc.fish, file_info: *plain}
  - {src: filetype/tarc.magic, dst: /usr/share/file/magic/tarc, file_info: *plain}
  - {src: filetype/tarc.xml, dst: /usr/share/mime/packages/tarc.xml, file_info: *plain}
  - {src: LICENSE, dst: /usr/share/doc/tarc/copyright, file_info: *plain}
  - {src: NOTICES, dst: /usr/share/doc/tarc/NOTICES, file_info: *plain}
  - {src: README.md, dst: /usr/share/doc/tarc/README.md, file_info: *plain}
  - {src: docs/*, dst: /usr/share/doc/tarc/docs/, file_info: *plain}
  - {src: spec/*, dst: /usr/share/doc/tarc/spec/, file_info: *plain}
