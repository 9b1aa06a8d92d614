package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"go/build"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// completions names each shell's script as that shell looks for it.
var completions = map[string]string{"bash": "tarc.bash", "zsh": "_tarc", "fish": "tarc.fish", "powershell": "tarc.ps1"}

// stageManuals puts into the stage all that does not depend on the target.
func (r release) stageManuals() (err error) {
	for _, dir := range []string{"docs", "spec"} {
		if err := os.CopyFS(filepath.Join(r.stage, dir), os.DirFS(dir)); err != nil {
			return err
		}
	}
	for _, name := range []string{"README.md", "LICENSE"} {
		content, err := os.ReadFile(name)
		if err := errors.Join(err, r.put(name, content)); err != nil {
			return err
		}
	}
	if err := errors.Join(r.stageNotices(), r.stageFileTypes()); err != nil {
		return err
	}
	program := filepath.Join(r.stage, "tarc.exe") // any system runs this name
	if err := r.compile(program); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(program)) }()
	for shell, name := range completions {
		script, err := output(exec.Command(program, "completion", shell))
		if err := errors.Join(err, r.put("completions/"+name, script)); err != nil {
			return err
		}
	}
	return r.stageManPages(program)
}

func (r release) put(name string, content []byte) error {
	path := filepath.Join(r.stage, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

// stageManPages has the program write its pages, and compresses them as Debian asks.
func (r release) stageManPages(program string) error {
	dir := filepath.Join(r.stage, "man", "man1")
	if _, err := output(exec.Command(program, "man", dir)); err != nil {
		return err
	}
	pages, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, page := range pages {
		path := filepath.Join(dir, page.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		var packed bytes.Buffer
		z := gzip.NewWriter(&packed)
		_, err = z.Write(text)
		if err := errors.Join(err, z.Close(), os.WriteFile(path+".gz", packed.Bytes(), 0o666), os.Remove(path)); err != nil {
			return err
		}
	}
	return nil
}

// stageNotices gathers the licences of Go and of the modules that the program
// links, which ask to be passed on with it.
func (r release) stageNotices() error {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}"
	modules := []string{"Go\t" + build.Default.GOROOT}
	for _, system := range []string{"linux", "darwin", "windows"} {
		out, err := output(exec.Command("go", "list", "-deps", "-f", format, "./cmd/tarc"), "GOOS="+system, "GOWORK=off")
		if err != nil {
			return err
		}
		modules = slices.AppendSeq(modules, strings.SplitSeq(strings.TrimSpace(string(out)), "\n"))
	}
	slices.Sort(modules)
	notices := []byte("The tarc program contains the following software.\n")
	for _, module := range slices.Compact(modules) {
		name, dir, _ := strings.Cut(module, "\t")
		paths, _ := filepath.Glob(filepath.Join(dir, "LICEN[CS]E*")) // the pattern is valid
		if paths == nil {
			return fmt.Errorf("%s has no licence file in %s", name, dir)
		}
		text, err := os.ReadFile(paths[0])
		if err != nil {
			return err
		}
		notices = fmt.Appendf(notices, "\n==== %s ====\n\n%s", name, text)
	}
	return r.put("NOTICES", notices)
}
