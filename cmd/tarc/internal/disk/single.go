package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tarc-project/tarc"
)

// Suffix ends the name of an archive.
const Suffix = ".tarc"

var errExists = errors.New("it exists; -f replaces it")

// Singles says how files become archives of one entry each, as with gzip, or
// how those become files again. Each output stands beside its input.
type Singles struct {
	Job    *Job // without Inputs; unpacking needs only its Read
	Unpack bool
	Force  bool // replace outputs that exist
	Remove bool // each input, once its output is safe
	// Dictionaries and Keys are the paths of files that the archives cannot do without.
	Dictionaries, Keys []string
}

// A Single is one file to pack or unpack.
type Single struct {
	Input, Output string
	info          fs.FileInfo // of the input
	size          int64       // of the content
}

// ExpandWildcards does for paths what this system's shells leave undone.
func ExpandWildcards(paths []string) []string {
	if runtime.GOOS == "windows" {
		return expandWildcards("", paths)
	}
	return paths
}

// ArchiveFor suggests a name for the archive of a folder.
func ArchiveFor(folder string) string {
	if name, _ := entryName(folder); name != "" {
		return filepath.Base(name) + Suffix
	}
	return "NAME" + Suffix
}

// CheckInput returns the reason why the file at path cannot be read as one
// stream of bytes. It opens no pipe, which could be read only once.
func CheckInput(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, missing(path, err)
	case info.IsDir():
		return nil, Named(path, fmt.Errorf("this is a folder; to pack it, use tarc a %s %s", Escape(ArchiveFor(path)), Escape(path)))
	case isPipe(info) || isDescriptor(path):
		return info, nil
	case !info.Mode().IsRegular():
		return nil, Named(path, errors.New("it is not a regular file; to read it, redirect standard input"))
	}
	f, err := openFile(path, os.O_RDONLY|noWait)
	if err != nil {
		return nil, Named(path, err)
	}
	closeInput(f)
	return info, nil
}

// plan checks all of paths and changes nothing. Its error names every path
// that will not do.
func (s *Singles) plan(paths []string, open opener) ([]Single, error) {
	type place struct {
		folder fileID
		base   string
	}
	var (
		files []Single
		errs  []error
	)
	seen, inputs := map[place]bool{}, map[fileID]bool{}
	for _, path := range paths {
		f, err := s.check(path, open)
		if err != nil {
			errs = append(errs, err)
			continue
		}
		dir, base := filepath.Split(path)
		if info, err := os.Stat(dir + "."); err == nil {
			at := place{identify(dir, info), base}
			if seen[at] {
				continue // named twice, as by two globs
			}
			seen[at] = true
		}
		files, inputs[identify(path, f.info)] = append(files, f), true
	}
	for _, f := range files {
		switch old, err := s.checkOutput(f.Output); {
		case old != nil && inputs[identify(f.Output, old)]:
			errs = append(errs, Named(f.Output, fmt.Errorf("it is an input, and also the output of %s", Escape(f.Input))))
		case err != nil:
			errs = append(errs, Named(f.Output, err))
		}
	}
	return files, errors.Join(errs...)
}

// An opener opens an archive that has no damage which shows at once.
type opener func(path string) (*Archive, error)

// check looks at one input, and finds the name of its output.
func (s *Singles) check(path string, open opener) (f Single, err error) {
	if path == Stdio {
		return f, errors.New("- is standard input, which goes with files only under -c")
	}
	if f.info, err = CheckInput(path); err != nil {
		return f, err
	}
	f.Input, f.Output, f.size = path, path+Suffix, f.info.Size()
	stem, hasSuffix := strings.CutSuffix(path, Suffix)
	if !hasSuffix {
		stem, hasSuffix = strings.CutSuffix(path, Suffix+".age") // as age's users name it
		hasSuffix = hasSuffix && s.Unpack
	}
	link, _ := os.Readlink(path)
	switch {
	case !f.info.Mode().IsRegular() || isDescriptor(path):
		err = errors.New("it is not a regular file; -c reads it to standard output")
	case s.Remove && link != "":
		err = errors.New("it is a symbolic link, which --rm does not take")
	case s.Remove && isAmong(f.info, s.Dictionaries):
		err = errors.New("it is the dictionary, which --rm does not take")
	case s.Remove && isAmong(f.info, s.Keys):
		err = errors.New("it is the key, which --rm does not take")
	case !s.Unpack && hasSuffix && !s.Force:
		err = errors.New("it already ends in " + Suffix + "; -d unpacks it, and -f packs it again")
	case s.Unpack && (!hasSuffix || filepath.Base(stem+Suffix) == Suffix):
		err = errors.New("its name is not NAME" + Suffix + ", so the output has none; use -dc, or tarc x")
	case s.Unpack:
		a, err := open(path)
		if err != nil {
			return f, err
		}
		defer a.Close()
		h, err := a.onlyFile()
		if err != nil {
			return f, err
		}
		f.Output, f.size = stem, h.Size
	}
	return f, Named(path, err)
}

// checkOutput returns what is at path, and the reason why it must stay.
func (s *Singles) checkOutput(path string) (fs.FileInfo, error) {
	old, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !old.Mode().IsRegular():
		return old, errors.New("it exists and is not a regular file, so not even -f replaces it")
	case isAmong(old, s.Dictionaries):
		return old, errors.New("it is the dictionary, so not even -f replaces it")
	case isAmong(old, s.Keys):
		return old, errors.New("it is the key, so not even -f replaces it")
	case !s.Force:
		return old, errExists
	}
	return old, nil
}

func isAmong(info fs.FileInfo, paths []string) bool {
	for _, path := range paths {
		if other, err := os.Stat(path); err == nil && os.SameFile(info, other) {
			return true
		}
	}
	return false
}

// onlyFile returns the header of the one file that is all of an archive, if
// there is what it takes to unpack that.
func (a *Archive) onlyFile() (tarc.Header, error) {
	if a.Reader == nil || len(a.Reader.Entries) != 1 || a.Reader.Entries[0].Kind != tarc.File {
		return tarc.Header{}, Named(a.Name, errors.New("it does not hold just one file; tarc x unpacks it, and -dc writes out its contents"))
	}
	return a.Reader.Entries[0].Header, Named(a.Name, a.Reader.Ready(func(*tarc.Entry) bool { return true }))
}
