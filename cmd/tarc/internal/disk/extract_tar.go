package disk

import (
	"archive/tar"
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/foreign"
	"github.com/tarc-project/tarc/internal/spill"
)

// A tarWriter writes entries as a tar.
type tarWriter struct {
	*tar.Writer
	buffer []byte
	// holders and holds are as in a ledger.
	holders, holds map[string]string
}

// WriteTar writes the selected entries to w as a pax tar. It stops at damage,
// and the tar then has no end.
func (a *Archive) WriteTar(w io.Writer, patterns []string, report Reporter) (Totals, error) {
	p, err := a.start(patterns, report)
	if err != nil {
		return Totals{}, err
	}
	defer p.close()
	out := bufio.NewWriterSize(w, copyBuffer)
	t := &tarWriter{tar.NewWriter(out), make([]byte, copyBuffer), map[string]string{}, map[string]string{}}
	p.strict, p.relink = true, func(target string) { delete(t.holders, target) }
	scattered := p.scatteredFolders()
	var late []*tarc.Header
	totals, err := p.each(func(h *tarc.Header, content io.Reader) error {
		if err := checkName(h.Name, ""); err != nil {
			report.Fail(Named(a.Name, Named(h.Name, err)))
			return errPassed
		}
		if scattered[h.Name] {
			late = append(late, h)
			return nil
		}
		return blame(h.Name, t.write(*h, content))
	})
	slices.SortStableFunc(late, func(a, b *tarc.Header) int { return strings.Compare(b.Name, a.Name) })
	for _, h := range late {
		if err == nil {
			err = blame(h.Name, t.write(*h, nil))
		}
	}
	if err == nil && !a.damaged {
		err = t.Close()
	}
	return totals, cmp.Or(err, out.Flush())
}

// scatteredFolders returns the folders whose entries do not follow them in one
// run, as after grouping or an update. They go last: GNU tar sets a folder's
// mode and time as soon as it meets a name outside it.
func (p *pass) scatteredFolders() map[string]bool {
	scattered, seen, others := map[string]bool{}, map[string]bool{}, map[string]bool{}
	previous := ""
	for _, e := range p.rest {
		name, ok := p.archive.stripped(e.Name)
		if !ok || !p.keep(e) {
			continue
		}
		for folder := range folders(name) {
			if rest, ok := strings.CutPrefix(previous, folder); ok && (rest == "" || rest[0] == '/') {
				break
			}
			scattered[folder] = seen[folder]
		}
		if previous = name; e.Kind == tarc.Folder {
			seen[name] = true
		} else {
			others[name] = true
		}
	}
	for folder := range scattered {
		if isWithin(others, folder) { // the order decides which of them wins
			delete(scattered, folder)
		}
	}
	return scattered
}

func (t *tarWriter) write(h tarc.Header, content io.Reader) error {
	target, isLinked := linkTarget(&h)
	if h.Kind == tarc.HardLink {
		if h.Link = t.holders[target]; h.Link == "" || h.Link == h.Name {
			h.Kind = tarc.File // its file is not in the tar
		}
	}
	if old, ok := t.holds[h.Name]; ok && t.holders[old] == h.Name {
		delete(t.holders, old)
	}
	if h.Kind != tarc.File {
		return t.WriteHeader(foreign.TarHeader(&h))
	}
	if isLinked {
		t.holders[target], t.holds[h.Name] = h.Name, target
	}
	if h.Size < 0 {
		return t.writeUnsized(h, content)
	}
	return t.writeFile(h, content)
}

func (t *tarWriter) writeFile(h tarc.Header, content io.Reader) error {
	if err := t.WriteHeader(foreign.TarHeader(&h)); err != nil {
		return err
	}
	_, err := copyThrough(t, content, t.buffer)
	return err
}

// writeUnsized is for a file that spans blocks in a pipe. A tar needs its size
// first, so it waits in a temporary file.
func (t *tarWriter) writeUnsized(h tarc.Header, content io.Reader) error {
	f, err := spill.Create("tarc-tar-")
	if err != nil {
		return fmt.Errorf("keeping it until its size is known: %w", err)
	}
	defer closeInput(f)
	if h.Size, err = copyThrough(&countingWriter{Writer: f, name: f.Name()}, content, t.buffer); err != nil {
		return err
	}
	return t.writeFile(h, io.NewSectionReader(f, 0, h.Size))
}
