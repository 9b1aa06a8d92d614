package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

const peersLabel = "Peers: "

// peers returns the line that gives each peer's version.
func peers(all []setting, versions map[string]string) string {
	var list []string
	for _, s := range all {
		if v, ok := versions[s.family]; ok {
			list = append(list, s.family+" "+v)
		}
	}
	if list == nil {
		return ""
	}
	return peersLabel + strings.Join(slices.Compact(list), ", ") + ".\n"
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

// markers returns the comments around a section that the benchmark writes.
func markers(name string) (start, end string) {
	return "<!-- bench:" + name + " -->\n", "<!-- /bench:" + name + " -->\n"
}

// cutPage returns a section of a Markdown file, and what is before and after its markers.
func cutPage(path, name string) (before, section, after string, err error) {
	page, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", "", "", err
	}
	start, end := markers(name)
	before, rest, opened := strings.Cut(string(page), start)
	section, after, closed := strings.Cut(rest, end)
	if opened && !closed {
		return "", "", "", fmt.Errorf("%s lacks the line %q", path, end)
	}
	return before, section, after, nil
}

// updatePage replaces a section. If its markers are missing, it appends them.
func updatePage(path, name, section string) error {
	before, _, after, err := cutPage(path, name)
	if err != nil {
		return err
	}
	start, end := markers(name)
	return os.WriteFile(path, []byte(before+start+section+"\n"+end+after), 0o666)
}
