package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A backEnd is a compressor.
type backEnd string

// PPMd is variant I with 256 MB, as in the papers. 7-Zip has it for zip files.
const (
	gzip  backEnd = "gzip -9"
	bzip2 backEnd = "bzip2 -9"
	ppmd4 backEnd = "PPMd order 4"
	ppmd8 backEnd = "PPMd order 8"
	cm    backEnd = "tarc --codec cm --layout none"
)

// never is a --min-count that no word reaches, so that none is stored.
const never = " --min-count 2000000000"

// A lab runs the programs. It keeps each transform, which several back ends read.
type lab struct {
	corpus, tarc string
	transforms   map[[2]string][]byte
}

func newLab() *lab { return &lab{transforms: map[[2]string][]byte{}} }

func (l *lab) read(file string) ([]byte, error) { return os.ReadFile(filepath.Join(l.corpus, file)) }

// bits returns the mean bits per character of some files after a transform and
// a back end. flags are those of tarc transform, or empty for no transform.
func (l *lab) bits(flags string, b backEnd, files ...string) (float64, error) {
	sum := 0.0
	for _, file := range files {
		src, err := l.read(file)
		if err != nil {
			return 0, err
		}
		transformed, err := l.transform(file, src, flags)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", file, err)
		}
		size, err := l.compress(transformed, b)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", file, err)
		}
		sum += 8 * float64(size) / float64(len(src))
	}
	return sum / float64(len(files)), nil
}

// transform also checks that the result can be undone.
func (l *lab) transform(file string, src []byte, flags string) ([]byte, error) {
	if flags == "" {
		return src, nil
	}
	if out, ok := l.transforms[[2]string{file, flags}]; ok {
		return out, nil
	}
	out, err := pipe(src, l.tarc, "transform "+flags)
	if err != nil {
		return nil, err
	}
	back, err := pipe(out, l.tarc, "transform -d")
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(back, src) {
		return nil, fmt.Errorf("transform %s does not give the text back", flags)
	}
	l.transforms[[2]string{file, flags}] = out
	return out, nil
}

func (l *lab) compress(src []byte, b backEnd) (int, error) {
	program, args, _ := strings.Cut(string(b), " ")
	switch program {
	case "PPMd":
		return ppmd(src, strings.TrimPrefix(args, "order "))
	case "tarc":
		program = l.tarc
		args += " --no-verify"
	}
	out, err := pipe(src, program, args)
	return len(out), err
}

// ppmd returns the size of the PPMd stream alone, without the zip file around it.
func ppmd(src []byte, order string) (size int, err error) {
	dir, err := os.MkdirTemp("", "papers")
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := os.WriteFile(filepath.Join(dir, "text"), src, 0o600); err != nil {
		return 0, err
	}
	cmd := exec.Command("7zz", "a", "-mm=PPMd", "-mo="+order, "-mmem=256m", "text.zip", "text")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("7zz: %w: %s", err, out)
	}
	z, err := zip.OpenReader(filepath.Join(dir, "text.zip"))
	if err != nil {
		return 0, err
	}
	return int(z.File[0].CompressedSize64), z.Close()
}

func pipe(src []byte, program, args string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, strings.Fields(args)...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(src), &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w: %s", program, args, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}
