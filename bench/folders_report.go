package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// yardstick is the setting that times are given as a ratio to.
const yardstick = "bzip3 -b 64"

// A mean is a setting's geometric mean of size and time, with its most memory.
type mean struct {
	setting
	result
}

// A summary holds the means of the settings that were run on every folder.
type summary struct {
	subject string
	bytes   float64 // the geometric mean of the folders' sizes
	means   []mean
}

func (sum summary) bitsPerByte(m mean) float64 { return 8 * float64(m.Size) / sum.bytes }

func geometricMean[T any](items []T, value func(T) float64) float64 {
	logs := 0.0
	for _, item := range items {
		logs += math.Log(value(item))
	}
	return math.Exp(logs / float64(len(items)))
}

func meanCost(costs []cost) (m cost) {
	m.Wall = time.Duration(math.Round(geometricMean(costs, func(c cost) float64 { return float64(c.Wall) })))
	m.CPU = time.Duration(math.Round(geometricMean(costs, func(c cost) float64 { return float64(c.CPU) })))
	for _, c := range costs {
		m.Memory = max(m.Memory, c.Memory)
	}
	return m
}

func (rec *record) means(all []setting) summary {
	sum := summary{
		subject: fmt.Sprintf("geometric mean of %d folders", len(rec.Folders)),
		bytes:   geometricMean(rec.Folders, func(f folderResult) float64 { return float64(f.Bytes) }),
	}
	if len(rec.Folders) == 1 {
		sum.subject = rec.Folders[0].Name
	}
	for _, s := range all {
		var sizes []int64
		var packs, unpacks []cost
		for _, f := range rec.Folders {
			if r, ok := f.Results[s.name()]; ok {
				sizes, packs, unpacks = append(sizes, r.Size), append(packs, r.Pack), append(unpacks, r.Unpack)
			}
		}
		if len(sizes) == len(rec.Folders) {
			size := math.Round(geometricMean(sizes, func(n int64) float64 { return float64(n) }))
			sum.means = append(sum.means, mean{s, result{int64(size), meanCost(packs), meanCost(unpacks)}})
		}
	}
	return sum
}

// ratio is empty if there is nothing to compare with.
func ratio[T ~int64](a, b T) string {
	if b == 0 {
		return ""
	}
	return fmt.Sprintf("%.2f", float64(a)/float64(b))
}

// section returns all that the page says of the folders.
func (rec *record) section(all []setting, plot string) string {
	sum := rec.means(all)
	return fmt.Sprintf("Machine: %s.\n%s%s\n![Size against speed](%s)\n\n"+
		"Input: %s. A ratio (×) is to `%s`, and memory is the most on any folder.\n\n%s%s\nSizes in bytes:\n\n%s\n"+
		"<details><summary>Time and memory, folder by folder</summary>\n\n%s\n</details>\n",
		rec.Machine, peers(all, rec.Versions), rec.runs(), plot,
		sum.subject, yardstick, sum.table(), sum.losses(), rec.sizes(all), rec.times(all))
}

// runs says how the times were taken, and admits it if they were not taken together.
func (rec *record) runs() string {
	runs, repeats := map[int64]bool{}, math.MaxInt
	for _, f := range rec.Folders {
		for _, r := range f.Results {
			runs[r.Run], repeats = true, min(repeats, r.Repeats)
		}
	}
	each, when := "Each command was timed once", "all in one run"
	if repeats > 1 {
		each = fmt.Sprintf("Each time is the best of %d", repeats)
	}
	if len(runs) > 1 {
		when = fmt.Sprintf("in %d runs", len(runs))
	}
	return each + ", " + when + " of the benchmark.\n"
}

func (sum summary) table() string {
	var base result
	if i := slices.IndexFunc(sum.means, func(m mean) bool { return m.name() == yardstick }); i >= 0 {
		base = sum.means[i].result
	}
	rows := [][]string{{
		"program", "bits a byte", "size, ×",
		"pack, MB/s", "time, ×", "CPU, ×", "MiB", "unpack, MB/s", "time, ×", "CPU, ×", "MiB",
	}}
	cells := func(c, base cost) []string {
		return []string{fmt.Sprintf("%.1f", sum.bytes/1e6/c.Wall.Seconds()), ratio(c.Wall, base.Wall), ratio(c.CPU, base.CPU), mebibytes(c.Memory)}
	}
	for _, m := range sum.means {
		row := []string{boldIf(m.isTarc(), m.name()), fmt.Sprintf("%.3f", sum.bitsPerByte(m)), ratio(m.Size, base.Size)}
		rows = append(rows, slices.Concat(row, cells(m.Pack, base.Pack), cells(m.Unpack, base.Unpack)))
	}
	return table(rows)
}

func (rec *record) sizes(all []setting) string {
	rows := [][]string{{"program"}, {"(files)"}, {"(content)"}}
	for _, f := range rec.Folders {
		rows[0], rows[1], rows[2] = append(rows[0], f.Name), append(rows[1], grouped(int64(f.Files))), append(rows[2], grouped(f.Bytes))
	}
	for _, s := range all {
		row, measured := []string{boldIf(s.isTarc(), s.name())}, false
		for _, f := range rec.Folders {
			cell := ""
			if r, ok := f.Results[s.name()]; ok {
				cell, measured = grouped(r.Size), true
			}
			row = append(row, cell)
		}
		if measured {
			rows = append(rows, row)
		}
	}
	return table(rows)
}

func (rec *record) times(all []setting) string {
	rows := [][]string{{"folder and program", "pack, s", "×", "CPU, s", "MiB", "unpack, s", "×", "CPU, s", "MiB"}}
	cells := func(c, base cost) []string {
		return []string{seconds(c.Wall), ratio(c.Wall, base.Wall), seconds(c.CPU), mebibytes(c.Memory)}
	}
	for _, f := range rec.Folders {
		base := f.Results[yardstick]
		for _, s := range all {
			if r, ok := f.Results[s.name()]; ok {
				rows = append(rows, slices.Concat([]string{f.Name + ": " + s.name()}, cells(r.Pack, base.Pack), cells(r.Unpack, base.Unpack)))
			}
		}
	}
	return table(rows)
}

// losses names each peer that no level matches in size and in some cost at once.
func (sum summary) losses() string {
	if !slices.ContainsFunc(sum.means, func(r mean) bool { return r.level > 0 }) {
		return ""
	}
	var list strings.Builder
	for _, aspect := range []struct {
		wins string
		cost func(mean) int64
	}{
		{"Packs faster", func(r mean) int64 { return int64(r.Pack.Wall) }},
		{"Unpacks faster", func(r mean) int64 { return int64(r.Unpack.Wall) }},
		{"Takes less memory", func(r mean) int64 { return max(r.Pack.Memory, r.Unpack.Memory) }},
		{"Is smaller", nil},
	} {
		var winners []string
		for _, peer := range sum.means {
			matches := func(r mean) bool {
				return r.level > 0 && r.Size <= peer.Size && (aspect.cost == nil || aspect.cost(r) <= aspect.cost(peer))
			}
			if !peer.isTarc() && !slices.ContainsFunc(sum.means, matches) {
				winners = append(winners, peer.name())
			}
		}
		than := "every level that is at least as small"
		if aspect.cost == nil {
			than = "every level"
		}
		if winners == nil {
			winners = []string{"none"}
		}
		fmt.Fprintf(&list, "- %s than %s: %s.\n", aspect.wins, than, strings.Join(winners, ", "))
	}
	return "\nWhere a peer beats the levels in this table:\n\n" + list.String()
}
