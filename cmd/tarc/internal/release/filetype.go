package main

import (
	_ "embed"
	"errors"
)

// These tell file(1) and the desktop what tarc's files are.
var (
	//go:embed tarc.magic
	magic []byte
	//go:embed tarc.xml
	mimeType []byte
)

func (r release) stageFileTypes() error {
	return errors.Join(r.put("filetype/tarc.magic", magic), r.put("filetype/tarc.xml", mimeType))
}
