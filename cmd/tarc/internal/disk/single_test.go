package disk

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// A meddler is a Reporter that acts once, when the first content has been read.
type meddler struct {
	witness
	once sync.Once
	act  func()
}

func (*meddler) Notice(string)   {}
func (m *meddler) Advance(int64) { m.once.Do(m.act) }

// TestSinglesLoseNothing changes the files while they are at work.
func TestSinglesLoseNothing(t *testing.T) {
	overwrite := func(path string) error {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		return errors.Join(os.WriteFile(path, make([]byte, info.Size()), 0), os.Chtimes(path, info.ModTime(), info.ModTime()))
	}
	for _, test := range []struct {
		name, want string
		act        func(input, output string) error
	}{
		{"the input grows", "not removed", func(input, _ string) error {
			info, err := os.Stat(input)
			if err != nil {
				return err
			}
			return os.Truncate(input, info.Size()+1)
		}},
		{"only its bytes change", "not removed: it has changed", func(input, _ string) error { return overwrite(input) }},
		{"a copy takes its name", "not removed", func(input, _ string) error {
			data, err := os.ReadFile(input)
			return errors.Join(err, os.Rename(input, input+".1"), os.WriteFile(input, data, 0o666))
		}},
		{"the output appears", "it exists", func(_, output string) error { return os.WriteFile(output, nil, 0o666) }},
		{"the disk spoils the output", "cannot be read back", func(_, output string) error {
			f, err := os.OpenFile(temporaryName(output), os.O_WRONLY, 0)
			if err != nil {
				return err
			}
			_, err = f.WriteAt([]byte("spoilt"), 1<<20)
			return errors.Join(err, f.Close())
		}},
	} {
		for unpack, verb := range map[bool]string{false: "packing", true: "unpacking"} {
			t.Run(verb+"/"+test.name, func(t *testing.T) {
				input := filepath.Join(t.TempDir(), "file")
				output := input + Suffix
				if err := os.WriteFile(input, []byte(strings.Repeat("some words\n", 100)), 0o666); err != nil {
					t.Fatal(err)
				}
				run := func(unpack bool, act func()) error {
					m := &meddler{act: act}
					s := Singles{Job: &Job{}, Unpack: unpack, Remove: true}
					return errors.Join(s.Run(t.Context(), []string{input}, m, func(Single, Totals) {}), m.problems)
				}
				if unpack {
					if err := run(false, func() {}); err != nil {
						t.Fatal(err)
					}
					input, output = output, input
				}
				err := run(unpack, func() {
					if err := test.act(input, output); err != nil {
						t.Error(err)
					}
				})
				if err == nil || !strings.Contains(err.Error(), test.want) {
					t.Errorf("got %v, want %q", err, test.want)
				}
				if _, err := os.Stat(input); err != nil {
					t.Error(err)
				}
				if _, err := os.Stat(temporaryName(output)); err == nil {
					t.Error("the temporary file is left")
				}
			})
		}
	}
}

func TestSinglesKeepMovedFilePrivate(t *testing.T) {
	input := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(input, []byte("secret\n"), privateMode); err != nil {
		t.Fatal(err)
	}
	before, err := os.Stat(input)
	if err != nil {
		t.Fatal(err)
	}
	m := &meddler{act: func() { err = os.Rename(input, input+".1") }}
	s := Singles{Job: &Job{}}
	if runErr := s.Run(t.Context(), []string{input}, m, func(Single, Totals) {}); runErr != nil || err != nil {
		t.Fatal(runErr, err)
	}
	if info, err := os.Stat(input + Suffix); err != nil || info.Mode() != before.Mode() || m.problems == nil {
		t.Errorf("got %v, %v, and the warning %v", info, err, m.problems)
	}
}
