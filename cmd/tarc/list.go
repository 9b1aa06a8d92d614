package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newListCommand(c *console) *cobra.Command {
	var (
		read         readFlags
		long, asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "l [flags] ARCHIVE [PATTERN...]",
		Aliases: []string{"list"},
		Short:   "List the entries of an archive",
		Long: `List the entries of ARCHIVE, one name a line. Control characters and bytes that
are not UTF-8 are shown as escapes; --json gives names exactly.` + patternHelp,
		Example: `  tarc l docs.tarc
  tarc l -v docs.tarc '**/*.md'
  tarc l --json docs.tarc | jq -r '.[] | select(.size > 1e6) | .name'`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			archive, err := read.open(cmd, c, args[0], func(o *tarc.ReadOptions) { o.ListOnly, o.BareLinks = true, true })
			if err != nil {
				return err
			}
			defer archive.Close()
			l := &listing{Writer: bufio.NewWriter(stdout), long: long, asJSON: asJSON}
			err = archive.List(args[1:], c, l.show)
			if err == nil || l.totals.Entries > 0 {
				l.finish(archive.Size(), len(args) == 1 && read.exclude == nil)
			}
			return cmp.Or(l.Flush(), err)
		},
	}
	cmd.Flags().BoolVarP(&long, "verbose", "v", false, "show mode, size and time, then totals and the ratio")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON array, an entry a line")
	read.registerExclude(cmd)
	read.register(cmd)
	return cmd
}

// A listing prints entries. Its Writer keeps the first error.
type listing struct {
	*bufio.Writer
	long, asJSON bool
	totals       disk.Totals
}

func (l *listing) show(h *tarc.Header) (err error) {
	switch {
	case l.asJSON && l.totals.Entries == 0:
		err = writeEntryJSON(l, "[\n", h)
	case l.asJSON:
		err = writeEntryJSON(l, ",\n", h)
	case l.long:
		_, err = fmt.Fprintln(l, longLine(h))
	default:
		_, err = fmt.Fprintln(l, disk.Escape(h.Name))
	}
	l.totals.Entries++
	if h.Kind == tarc.File {
		l.totals.Content += h.Size
	}
	return err
}

// finish ends the listing. Only a whole archive has a ratio.
func (l *listing) finish(packed int64, whole bool) {
	var end string
	switch {
	case l.asJSON && l.totals.Entries == 0:
		end = "[]\n"
	case l.asJSON:
		end = "\n]\n"
	case l.long && whole:
		end = fmt.Sprintf("%s, %s\n", count(l.totals.Entries, "entry", "entries"), formatPacking(l.totals.Content, packed))
	case l.long:
		end = fmt.Sprintf("%s, %d bytes\n", count(l.totals.Entries, "entry", "entries"), l.totals.Content)
	}
	_, _ = l.WriteString(end) // Flush tells
}

func longLine(h *tarc.Header) string {
	when := "-"
	if !h.ModTime.IsZero() {
		when = h.ModTime.Local().Format(time.DateTime)
	}
	line := fmt.Sprintf("%s %12d %19s %s", formatMode(h), h.Size, when, disk.Escape(h.Name))
	switch h.Kind {
	case tarc.Symlink:
		return line + " -> " + disk.Escape(h.Link)
	case tarc.HardLink:
		return line + " link to " + disk.Escape(h.Link)
	}
	return line
}

// specialBits are the bits of a mode above the permissions, from the highest.
var specialBits = [...]fs.FileMode{fs.ModeSetuid, fs.ModeSetgid, fs.ModeSticky}

// formatMode writes a kind and a mode as ls and tar do.
func formatMode(h *tarc.Header) string {
	text := []byte(h.Mode.Perm().String())
	text[0] = [...]byte{tarc.File: '-', tarc.Folder: 'd', tarc.Symlink: 'l', tarc.HardLink: 'h'}[h.Kind]
	for i, bit := range specialBits {
		switch at := 3 * (i + 1); {
		case h.Mode&bit == 0:
		case text[at] == 'x':
			text[at] = "sst"[i]
		default:
			text[at] = "SST"[i]
		}
	}
	return string(text)
}

// entryJSON is an entry in the output of --json. JSON cannot hold a name that
// is not UTF-8, so such a name comes in base64 as well.
type entryJSON struct {
	Name      string  `json:"name"`
	NameBytes []byte  `json:"name_base64,omitempty"`
	Kind      string  `json:"kind"`
	Size      int64   `json:"size"`
	Mode      string  `json:"mode"`
	Time      string  `json:"mtime,omitempty"`
	UID       *uint32 `json:"uid,omitempty"`
	GID       *uint32 `json:"gid,omitempty"`
	Link      string  `json:"link,omitempty"`
	LinkBytes []byte  `json:"link_base64,omitempty"`
}

func writeEntryJSON(w io.Writer, before string, h *tarc.Header) error {
	mode := h.Mode.Perm()
	for i, bit := range specialBits {
		if h.Mode&bit != 0 {
			mode |= 0o4000 >> i
		}
	}
	e := entryJSON{
		Name: h.Name, NameBytes: unlessUTF8(h.Name), Link: h.Link, LinkBytes: unlessUTF8(h.Link),
		Kind: [...]string{tarc.File: "file", tarc.Folder: "folder", tarc.Symlink: "symlink", tarc.HardLink: "hardlink"}[h.Kind],
		Size: h.Size, Mode: fmt.Sprintf("%04o", uint32(mode)),
	}
	if !h.ModTime.IsZero() {
		e.Time = h.ModTime.UTC().Format(time.RFC3339Nano)
	}
	if h.Owner != nil {
		e.UID, e.GID = &h.Owner.UID, &h.Owner.GID
	}
	line, err := json.Marshal(e)
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s", before, line)
	}
	return err
}

func unlessUTF8(s string) []byte {
	if utf8.ValidString(s) {
		return nil
	}
	return []byte(s)
}
