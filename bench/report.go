package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A report turns results into Markdown and a plot.
type report struct {
	inputs   []input
	results  []result
	versions []string
}

func (rep report) total() (n int64) {
	for _, in := range rep.inputs {
		n += in.size
	}
	return n
}

func (rep report) subject() string {
	what := filepath.Base(rep.inputs[0].path)
	if len(rep.inputs) > 1 {
		what = fmt.Sprintf("%d files, each packed by itself", len(rep.inputs))
	}
	return fmt.Sprintf("%s, %s bytes", what, grouped(rep.total()))
}

func (rep report) bitsPerByte(r result) float64 { return 8 * float64(r.size) / float64(rep.total()) }

func (rep report) peers() string {
	if len(rep.versions) == 0 {
		return ""
	}
	return "Peers: " + strings.Join(rep.versions, ", ") + ".\n"
}

// speed returns the table of size, time and memory, smallest archive first.
func (rep report) speed(plot string) string {
	rows := [][]string{{"program", "bytes", "bits a byte", "pack, s", "unpack, s", "pack, MiB", "unpack, MiB"}}
	for _, r := range slices.SortedStableFunc(slices.Values(rep.results), func(a, b result) int { return cmp.Compare(a.size, b.size) }) {
		rows = append(rows, []string{
			boldIf(r.isTarc(), r.name()), grouped(r.size), fmt.Sprintf("%.3f", rep.bitsPerByte(r)),
			seconds(r.pack.time), seconds(r.unpack.time), mebibytes(r.pack.memory), mebibytes(r.unpack.memory),
		})
	}
	return fmt.Sprintf("Input: %s.\nMachine: %s.\n%s\n![Size against speed](%s)\n\n%s%s",
		rep.subject(), machine(), rep.peers(), plot, table(rows), rep.losses())
}

// losses names each peer that no level matches in size and in some cost at once.
func (rep report) losses() string {
	if !slices.ContainsFunc(rep.results, func(r result) bool { return r.level > 0 }) {
		return ""
	}
	var list strings.Builder
	for _, aspect := range []struct {
		wins string
		cost func(result) int64
	}{
		{"Packs faster", func(r result) int64 { return int64(r.pack.time) }},
		{"Unpacks faster", func(r result) int64 { return int64(r.unpack.time) }},
		{"Takes less memory", func(r result) int64 { return max(r.pack.memory, r.unpack.memory) }},
		{"Is smaller", nil},
	} {
		var winners []string
		for _, peer := range rep.results {
			matches := func(r result) bool {
				return r.level > 0 && r.size <= peer.size && (aspect.cost == nil || aspect.cost(r) <= aspect.cost(peer))
			}
			if !peer.isTarc() && !slices.ContainsFunc(rep.results, matches) {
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
	return "\nWhere a peer beats tarc:\n\n" + list.String()
}

// sizes returns the table of each file's size, with the smallest of a row in bold.
func (rep report) sizes() string {
	head, mean := []string{"file", "bytes"}, []string{"bits a byte, geometric mean", ""}
	for _, r := range rep.results {
		sum := 0.0
		for i, in := range rep.inputs {
			sum += math.Log(8 * float64(r.sizes[i]) / float64(in.size))
		}
		head, mean = append(head, r.name()), append(mean, fmt.Sprintf("%.3f", math.Exp(sum/float64(len(rep.inputs)))))
	}
	rows := [][]string{head}
	var lost []string
	for i, in := range rep.inputs {
		least := map[bool]int64{true: math.MaxInt64, false: math.MaxInt64} // of tarc, and of the peers
		for _, r := range rep.results {
			least[r.isTarc()] = min(least[r.isTarc()], r.sizes[i])
		}
		row := []string{filepath.Base(in.path), grouped(in.size)}
		for _, r := range rep.results {
			row = append(row, boldIf(r.sizes[i] == min(least[true], least[false]), grouped(r.sizes[i])))
		}
		rows = append(rows, row)
		if ours, theirs := least[true], least[false]; theirs < ours && ours != math.MaxInt64 {
			lost = append(lost, fmt.Sprintf("%s (%+.1f%%)", row[0], 100*(float64(ours)/float64(theirs)-1)))
		}
	}
	section := rep.peers() + "\n" + table(append(rows, mean))
	if lost != nil {
		section += "\ntarc's best is larger than the best of these peers on " + strings.Join(lost, ", ") + ".\n"
	}
	return section
}

func table(rows [][]string) string {
	var b strings.Builder
	for i, row := range rows {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString("|---|" + strings.Repeat("--:|", len(row)-1) + "\n")
		}
	}
	return b.String()
}

func boldIf(bold bool, s string) string {
	if bold {
		return "**" + s + "**"
	}
	return s
}

// grouped writes n with commas between its thousands.
func grouped(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func seconds(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.3f", d.Seconds())
	}
	return fmt.Sprintf("%.2f", d.Seconds())
}

func mebibytes(n int64) string {
	if n == 0 {
		return ""
	}
	return grouped((n + 1<<19) >> 20)
}

func machine() string {
	about := fmt.Sprintf("%d cores, %s/%s, %s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); m != nil {
		return string(m[1]) + ", " + about
	}
	return about
}

// updatePage replaces what stands between the comments "bench:NAME" and
// "/bench:NAME" in a Markdown file. If they are missing, it appends them.
func updatePage(path, name, section string) error {
	page, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	start, end := "<!-- bench:"+name+" -->\n", "<!-- /bench:"+name+" -->\n"
	before, rest, opened := strings.Cut(string(page), start)
	_, after, closed := strings.Cut(rest, end)
	if opened && !closed {
		return fmt.Errorf("%s lacks the line %q", path, end)
	}
	return os.WriteFile(path, []byte(before+start+section+"\n"+end+after), 0o666)
}
