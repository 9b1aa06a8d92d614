package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// A stream is a source that is read once, to its end, and stored as a file:
// standard input, or a pipe or descriptor that the user named.

// ErrOwnOutput refuses to read what is being written.
var ErrOwnOutput = errors.New("this input is also the output; write to another file")

// IsOutput reports whether what is written to output would change input. A
// terminal or a socket may well be both, so they do not count.
func IsOutput(input, output fs.FileInfo) bool {
	return os.SameFile(input, output) && (input.Mode().IsRegular() || isPipe(input))
}

func isPipe(info fs.FileInfo) bool { return info.Mode()&fs.ModeNamedPipe != 0 }

// isStdin reports whether file is a name for standard input.
func isStdin(file string) bool {
	return file == Stdio || matchesPath(file, "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0")
}

// isDescriptor reports whether file names an open file, as <(command) does.
// It goes by the name: another link that leads there is stored as a link.
func isDescriptor(file string) bool {
	return isStdin(file) || matchesPath(file, "/dev/fd/[0-9]*", "/proc/*/fd/[0-9]*")
}

func matchesPath(file string, patterns ...string) bool {
	file = filepath.Clean(file)
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, _ := path.Match(pattern, file) // the patterns are valid
		return matched
	})
}

// ReadsStdin reports whether the job reads standard input.
func (j *Job) ReadsStdin() bool { return isStdin(j.From) || j.Inputs.ReadsStdin() }

// ReadsStdin reports whether standard input is among the paths.
func (in Inputs) ReadsStdin() bool { return slices.ContainsFunc(in.Paths, isStdin) }

func (s *source) isStream() bool { return s.info == nil }

// label is what messages call s.
func (s *source) label() string {
	if s.path == Stdio {
		return "standard input"
	}
	return s.path
}

// statStream describes what a stream reads, or returns nil if that is not known.
func (in Inputs) statStream(file string) (info fs.FileInfo) {
	if !isStdin(file) {
		info, _ = os.Stat(file) // opening it will tell
	} else if f, ok := in.Stdin.(*os.File); ok {
		info, _ = f.Stat() // reading it will tell
	}
	return info
}

func (in Inputs) openStream(s *source, report Reporter) (io.ReadCloser, error) {
	if isStdin(s.path) {
		return io.NopCloser(in.Stdin), nil
	}
	if !isDescriptor(s.path) { // a shell's * may have named one that has no writer
		report.Notice(Escape(s.path) + ": this is a FIFO; waiting for what is written to it")
	}
	return os.Open(s.path)
}

// addStream records a stream, unless it is the output, or has been or will be
// read under another name, which would leave nothing for this one.
func (w *walker) addStream(s *source) error {
	if isNew, err := w.add(s); !isNew {
		return err
	}
	info := w.statStream(s.path)
	if slices.ContainsFunc(w.archive, func(own fs.FileInfo) bool { return IsOutput(info, own) }) {
		return Named(s.label(), ErrOwnOutput)
	}
	if info != nil && (isPipe(info) || isStdin(s.path)) {
		if indexOfFile(w.Lists, info) >= 0 {
			return fmt.Errorf("%s cannot be both the list of --files-from and a PATH", Escape(s.label()))
		}
		if indexOfFile(w.streams, info) >= 0 {
			return Named(s.label(), errors.New("an earlier PATH names this pipe too, and it can be read only once"))
		}
		w.streams = append(w.streams, info)
	}
	return nil
}
