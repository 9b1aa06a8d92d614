package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/wordrep"
)

func newInfoCommand(c *console) *cobra.Command {
	var (
		read          readFlags
		asJSON, words bool
	)
	cmd := &cobra.Command{
		Use:   "info [flags] ARCHIVE",
		Short: "Show how each block of an archive was packed",
		Long: `Show each block's codec, layout, ordering, threshold and dictionary, and what
its bytes were spent on. A block has a part for each kind of data in it.
The gzip, zip, PDF and mail streams that were unwrapped are counted by kind.`,
		Example: `  tarc info docs.tarc
  tarc info --words docs.tarc | less
  tarc info --json docs.tarc | jq '.blocks[].parts[].codec'`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			archive, err := read.open(cmd, c, args[0])
			if err != nil {
				return err
			}
			defer archive.Close()
			if archive.Reader == nil {
				return disk.Named(archive.Name, errors.New("info needs an archive in a file, not a pipe"))
			}
			info := archiveInfo{Size: archive.Size(), Entries: len(archive.Reader.Entries), Blocks: len(archive.Reader.Blocks), Encrypted: archive.Encrypted()}
			info.Recovery = archive.Reader.Recovery
			for _, b := range archive.Reader.Blocks {
				info.Content += int64(b.Size)
			}
			// A copy has no content in any block, and damage can leave content without a file.
			var files int64
			for _, e := range archive.Reader.Entries {
				if e.Kind == tarc.File {
					files += e.Size
				}
			}
			info.Content = max(info.Content, files)
			// Blocks are printed one by one: their words together could outgrow --max-memory.
			blocks := func(yield func(int, blockInfo) bool) {
				for i, b := range archive.Reader.Blocks {
					block, err := inspectBlock(cmd.Context(), b, words)
					if err != nil {
						c.Fail(disk.Named(archive.Name, fmt.Errorf("block %d: %w", i+1, err)))
					}
					if !yield(i, block) {
						return
					}
				}
			}
			if asJSON {
				return info.printJSON(blocks)
			}
			return info.print(blocks)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&words, "words", false, "also print each online dictionary's words, in order")
	read.register(cmd)
	return cmd
}

type archiveInfo struct {
	Size, Content   int64
	Entries, Blocks int
	Encrypted       bool
	Recovery        float64 // in percent
}

type blockInfo struct {
	Offset   int64      `json:"offset"`
	Stored   int64      `json:"stored"`
	Content  int        `json:"content"`
	Overhead int64      `json:"overhead"` // of Stored, what is in no part
	Copied   int        `json:"copied"`   // of Content, what repeats earlier content
	Memory   int64      `json:"memory"`
	Level    int        `json:"level,omitempty"`
	Parts    []partInfo `json:"parts"`

	Unwrapped *unwrappedInfo `json:"unwrapped,omitempty"` // Copied and Parts are then of its Content
}

type unwrappedInfo struct {
	Content  int           `json:"content"`
	Stored   int           `json:"stored"`
	Copied   int           `json:"copied"`
	Wrappers []wrapperInfo `json:"wrappers"`
}

type wrapperInfo struct {
	Kind    string `json:"kind"`
	Count   int    `json:"count"`
	Size    int64  `json:"size"`
	Content int64  `json:"content"`
}

type partInfo struct {
	Codec      string        `json:"codec"`
	Layout     string        `json:"layout,omitempty"`
	Order      string        `json:"order,omitempty"`
	MinCount   int           `json:"min_count,omitempty"`
	Dictionary string        `json:"dictionary,omitempty"`
	Content    int           `json:"content"`
	Stored     int           `json:"stored"`
	Sections   []sectionInfo `json:"sections,omitempty"`
	Words      []string      `json:"words,omitempty"` // escaped as names are
}

type sectionInfo struct {
	Name string `json:"name"`
	Size int    `json:"stored"`
}

// inspectBlock returns what could be learnt of a block, even with an error.
func inspectBlock(ctx context.Context, b *tarc.Block, words bool) (blockInfo, error) {
	block := blockInfo{Offset: b.Offset, Stored: b.Stored, Content: b.Size, Overhead: b.Stored - b.Payload, Parts: []partInfo{}}
	if b.Size == 0 {
		return block, nil
	}
	block.Memory, block.Level = b.Memory(), b.Method.Settings().Level
	info, err := b.Inspect(ctx)
	if err != nil {
		return block, err
	}
	block.Copied, block.Overhead = info.Copied, b.Stored
	if u := info.Unwrapped; u != nil {
		block.Unwrapped = &unwrappedInfo{Content: u.Size, Stored: u.Stored, Copied: u.Copied, Wrappers: []wrapperInfo{}}
		for _, w := range u.Wrappers {
			block.Unwrapped.Wrappers = append(block.Unwrapped.Wrappers, wrapperInfo(w))
		}
		block.Overhead -= int64(u.Stored)
	}
	for _, p := range info.Parts {
		block.Parts = append(block.Parts, describePart(p, words))
		block.Overhead -= int64(p.Stored)
	}
	return block, nil
}

func describePart(p codecs.PartInfo, words bool) partInfo {
	part := partInfo{Codec: p.Codec.String(), MinCount: p.MinCount, Content: p.Size, Stored: p.Stored}
	if p.Layout != wordrep.Default {
		part.Layout = p.Layout.String()
	}
	if p.MinCount > 0 {
		part.Order = p.Order.String()
	}
	if p.Dictionary != 0 {
		part.Dictionary = p.Dictionary.String()
	}
	for _, s := range p.Sections {
		part.Sections = append(part.Sections, sectionInfo(s))
	}
	if words {
		for _, word := range p.Words {
			part.Words = append(part.Words, disk.Escape(word))
		}
	}
	return part
}

func (a *archiveInfo) printJSON(blocks iter.Seq2[int, blockInfo]) error {
	const indent = "    " // of a block
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetIndent(indent, "  ")
	encoder.SetEscapeHTML(false)
	fmt.Fprintf(&out, "{\n  \"size\": %d,\n  \"content\": %d,\n  \"entries\": %d,\n", a.Size, a.Content, a.Entries)
	if a.Encrypted {
		out.WriteString("  \"encrypted\": true,\n")
	}
	if a.Recovery > 0 {
		fmt.Fprintf(&out, "  \"recovery_percent\": %g,\n", a.Recovery)
	}
	out.WriteString(`  "blocks": [`)
	for i, b := range blocks {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString("\n" + indent)
		if err := encoder.Encode(b); err != nil {
			return err
		}
		out.Truncate(out.Len() - len("\n"))
		if _, err := out.WriteTo(stdout); err != nil {
			return err
		}
	}
	if a.Blocks > 0 {
		out.WriteString("\n  ")
	}
	out.WriteString("]\n}\n")
	_, err := out.WriteTo(stdout)
	return err
}

func (a *archiveInfo) print(blocks iter.Seq2[int, blockInfo]) error {
	w := bufio.NewWriter(stdout)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) } // Flush tells
	line("%s in %s, %s", count(a.Entries, "entry", "entries"), count(a.Blocks, "block", "blocks"), formatPacking(a.Content, a.Size))
	if a.Encrypted {
		line("encrypted with age; offsets are those of the archive inside")
	}
	if a.Recovery > 0 {
		line("with %s of recovery data", formatPercent(a.Recovery))
	}
	for i, b := range blocks {
		line("\nblock %d at byte %d: %s", i+1, b.Offset, formatPacking(int64(b.Content), b.Stored))
		if b.Content > 0 {
			line("  level %d, %s of memory to unpack", cmp.Or(b.Level, codecs.DefaultLevel), formatSize(b.Memory))
		}
		line("  names and checksums: %d bytes", b.Overhead)
		if u := b.Unwrapped; u != nil {
			line("  unwrapped to %s, with %d bytes to wrap it again", formatSize(int64(u.Content)), u.Stored)
			for _, w := range u.Wrappers {
				line("    %s: %s of %s, holding %s", w.Kind, count(w.Count, "stream", "streams"), formatSize(w.Size), formatSize(w.Content))
			}
			if u.Copied > 0 {
				line("    copies of those: %d bytes", u.Copied)
			}
		}
		if b.Copied > 0 {
			line("  copies of earlier content: %d bytes", b.Copied)
		}
		for _, p := range b.Parts {
			line("  %s: %s", p.method(), formatPacking(int64(p.Content), int64(p.Stored)))
			for _, s := range p.Sections {
				line("    %-12s %10d", s.Name, s.Size)
			}
			if len(p.Words) > 0 {
				line("    the dictionary has %s:\n      %s", count(len(p.Words), "word", "words"), strings.Join(p.Words, "\n      "))
			}
		}
	}
	return w.Flush()
}

func (p *partInfo) method() string {
	text := "codec " + p.Codec
	if p.Layout != "" {
		text += ", layout " + p.Layout
	}
	if p.MinCount > 0 {
		text += fmt.Sprintf(", order %s, min-count %d", p.Order, p.MinCount)
	}
	if p.Dictionary != "" {
		text += ", dictionary " + p.Dictionary
	}
	return text
}
