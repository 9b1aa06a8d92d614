package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"
)

// A member is a file in a release archive.
type member struct {
	name    string
	mode    fs.FileMode
	content []byte
}

// archive writes the stage, as the folder top, into the file name. Modes and
// times do not come from the disk, so any system builds the same archive.
func (r release) archive(name, top string, write func(io.Writer, []member, time.Time) error) error {
	var members []member
	stage := os.DirFS(r.stage)
	err := fs.WalkDir(stage, ".", func(file string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		m := member{name: path.Join(top, file), mode: 0o644}
		if file == "tarc" || file == "tarc.exe" {
			m.mode = 0o755
		}
		m.content, err = fs.ReadFile(stage, file)
		members = append(members, m)
		return err
	})
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	if err := write(&packed, members, r.time); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(r.out, name), packed.Bytes(), 0o666)
}

func writeTarGz(w io.Writer, members []member, when time.Time) error {
	z := gzip.NewWriter(w)
	t := tar.NewWriter(z)
	for _, m := range members {
		if err := t.WriteHeader(&tar.Header{Name: m.name, Mode: int64(m.mode), Size: int64(len(m.content)), ModTime: when}); err != nil {
			return err
		}
		if _, err := t.Write(m.content); err != nil {
			return err
		}
	}
	return errors.Join(t.Close(), z.Close())
}

func writeZip(w io.Writer, members []member, when time.Time) error {
	z := zip.NewWriter(w)
	for _, m := range members {
		h := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: when}
		h.SetMode(m.mode)
		file, err := z.CreateHeader(h)
		if err != nil {
			return err
		}
		if _, err := file.Write(m.content); err != nil {
			return err
		}
	}
	return z.Close()
}
