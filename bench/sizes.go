package main

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// An input is a file to pack.
type input struct {
	path string
	size int64
}

// findInputs lists the files in and below paths that have content. It follows
// links to files, so that a folder of links can stand for a choice of texts.
func findInputs(paths []string) (inputs []input, err error) {
	for _, root := range paths {
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // or a link to a folder would not be entered
		}
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			info, err := os.Stat(path)
			if err == nil && info.Mode().IsRegular() && info.Size() > 0 {
				inputs = append(inputs, input{path, info.Size()})
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("there is nothing to pack in %s", strings.Join(paths, ", "))
	}
	return inputs, nil
}

// A sizeTable holds the size of each file from each setting. Sizes are the same
// on any machine, so its columns may come from different runs.
type sizeTable struct {
	inputs   []input
	columns  map[string][]int64 // by the name of the setting
	versions map[string]string
}

// measureSizes keeps the page's columns for the settings that -only leaves out.
func (r request) measureSizes(ctx context.Context, scratch string, inputs []input) (string, error) {
	all := fileSettings(r.tarc)
	chosen, err := r.choose(all)
	if err != nil {
		return "", err
	}
	t := sizeTable{inputs, map[string][]int64{}, map[string]string{}}
	if r.only != nil {
		_, old, _, err := cutPage(r.page, "sizes")
		if err != nil {
			return "", err
		}
		if err := t.read(old); err != nil {
			return "", fmt.Errorf("%s: %w; give the same files, or leave out -only, or name another page with -o", r.page, err)
		}
	}
	maps.Copy(t.versions, versions(ctx, chosen))
	for _, s := range chosen {
		sizes := make([]int64, len(inputs))
		err := inParallel(ctx, len(inputs), func(ctx context.Context, i int) error {
			trip, err := roundTrip(ctx, scratch, s, inputs[i].path, nil)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", s.name(), inputs[i].path, err)
			}
			sizes[i] = trip.Size
			return nil
		})
		if err != nil {
			return "", err
		}
		t.columns[s.name()] = sizes
		note("%s is done", s.name())
	}
	return t.section(all), nil
}

// read takes the columns of a section, which must be of the same files in the same order.
func (t sizeTable) read(section string) error {
	var rows [][]string
	for line := range strings.Lines(section) {
		if list, ok := strings.CutPrefix(line, peersLabel); ok {
			for peer := range strings.SplitSeq(strings.TrimRight(list, ".\n"), ", ") {
				family, version, _ := strings.Cut(peer, " ")
				t.versions[family] = version
			}
		} else if cells, ok := strings.CutPrefix(line, "| "); ok {
			rows = append(rows, strings.Split(strings.TrimSuffix(cells, " |\n"), " | "))
		}
	}
	if rows == nil {
		return nil
	}
	if files := len(rows) - 2; files != len(t.inputs) { // less the head and the mean
		return fmt.Errorf("the table of sizes has %d files, not %d", files, len(t.inputs))
	}
	for i, in := range t.inputs {
		row := rows[i+1]
		if len(row) < 2 || len(row) != len(rows[0]) || row[0] != filepath.Base(in.path) || row[1] != grouped(in.size) {
			return fmt.Errorf("row %d of the table of sizes is not of %s", i+1, in.path)
		}
		for j, name := range rows[0][2:] {
			size, err := strconv.ParseInt(strings.ReplaceAll(strings.Trim(row[j+2], "*"), ",", ""), 10, 64)
			if err != nil {
				return err
			}
			t.columns[name] = append(t.columns[name], size)
		}
	}
	return nil
}

// section returns the table, with the smallest of a row in bold.
func (t sizeTable) section(all []setting) string {
	all = slices.DeleteFunc(slices.Clone(all), func(s setting) bool { return t.columns[s.name()] == nil })
	head, means := []string{"file", "bytes"}, []string{"bits a byte, geometric mean", ""}
	content := geometricMean(t.inputs, func(in input) float64 { return float64(in.size) })
	for _, s := range all {
		packed := geometricMean(t.columns[s.name()], func(n int64) float64 { return float64(n) })
		head, means = append(head, s.name()), append(means, fmt.Sprintf("%.3f", 8*packed/content))
	}
	rows := [][]string{head}
	var lost []string
	for i, in := range t.inputs {
		least := map[bool]int64{true: math.MaxInt64, false: math.MaxInt64} // of tarc, and of the peers
		for _, s := range all {
			least[s.isTarc()] = min(least[s.isTarc()], t.columns[s.name()][i])
		}
		row := []string{filepath.Base(in.path), grouped(in.size)}
		for _, s := range all {
			size := t.columns[s.name()][i]
			row = append(row, boldIf(size == min(least[true], least[false]), grouped(size)))
		}
		rows = append(rows, row)
		if ours, theirs := least[true], least[false]; theirs < ours && ours != math.MaxInt64 {
			lost = append(lost, fmt.Sprintf("%s (%+.1f%%)", row[0], 100*(float64(ours)/float64(theirs)-1)))
		}
	}
	section := peers(all, t.versions) + "\n" + table(append(rows, means))
	if lost != nil {
		section += "\ntarc's best is larger than the best of these peers on " + strings.Join(lost, ", ") + ".\n"
	}
	return section
}
