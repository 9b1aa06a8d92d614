package compat

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new exported names to testdata/api.txt")

const (
	module  = "github.com/tarc-project/tarc"
	apiFile = "../../../../testdata/api.txt"
)

// TestAPI holds the exported API against its list. The list may grow, but -update
// takes nothing out of it.
func TestAPI(t *testing.T) {
	text, err := os.ReadFile(apiFile)
	if err != nil && (!*update || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	now := api{features: map[string]bool{}, seen: map[*types.TypeName]bool{}}
	for _, p := range publicPackages(t) {
		now.addPackage(p)
	}
	added := maps.Clone(now.features)
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if !now.features[line] {
			t.Errorf("removed or changed, which breaks programs that use it: %s", line)
		}
		delete(added, line)
	}
	if !*update {
		for _, line := range slices.Sorted(maps.Keys(added)) {
			t.Errorf("new: %s\nTo keep it for good: go test ./cmd/tarc/internal/compat -run API -update", line)
		}
	} else if !t.Failed() {
		list := strings.Join(slices.Sorted(maps.Keys(now.features)), "\n") + "\n"
		if err := os.WriteFile(apiFile, []byte(list), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// publicPackages loads the packages that other modules can import, as they are
// on 64-bit Linux.
func publicPackages(t *testing.T) (public []*types.Package) {
	cmd := exec.CommandContext(t.Context(), "go", "list", "-export", "-json=ImportPath,Name,Export,Dir", "./...")
	cmd.Dir, cmd.Env, cmd.Stderr = "../../../..", append(os.Environ(), "GOOS=linux", "GOARCH=amd64"), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var p struct{ ImportPath, Name, Export, Dir string }
		if err := list.Decode(&p); err != nil {
			t.Fatal(err)
		}
		// Reading the folder keeps go test from reusing a result after the source has changed.
		if _, err := os.ReadDir(p.Dir); err != nil {
			t.Fatal(err)
		}
		if p.Name == "main" || isInternal(p.ImportPath) {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(filepath.Clean(p.Export)) }
		loaded, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(p.ImportPath)
		if err != nil {
			t.Fatal(err)
		}
		public = append(public, loaded)
	}
	return public
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// An api is a set of features: lines that each state one thing a program may rely on.
type api struct {
	features map[string]bool
	seen     map[*types.TypeName]bool
}

func shortPath(p *types.Package) string {
	if p.Path() == module {
		return p.Name()
	}
	return strings.TrimPrefix(p.Path(), module+"/")
}

func (a api) add(o types.Object, format string, args ...any) {
	a.features[shortPath(o.Pkg())+"."+o.Name()+fmt.Sprintf(format, args...)] = true
}

func (a api) addPackage(p *types.Package) {
	for _, name := range p.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch o := p.Scope().Lookup(name).(type) {
		case *types.Const:
			a.add(o, " const %s = %s", a.spell(o.Type()), o.Val().ExactString())
		case *types.Var:
			a.add(o, " var %s", a.spell(o.Type()))
		case *types.Func:
			a.add(o, " %s", a.spell(o.Type()))
		case *types.TypeName:
			a.addType(o)
		}
	}
}

func (a api) addType(o *types.TypeName) {
	if a.seen[o] {
		return
	}
	a.seen[o] = true
	if o.IsAlias() {
		a.add(o, " type = %s", a.spell(types.Unalias(o.Type())))
		return
	}
	if s, ok := o.Type().Underlying().(*types.Struct); ok {
		a.add(o, " type struct")
		for field := range s.Fields() {
			if field.Exported() {
				a.add(o, ".%s %s %s", field.Name(), map[bool]string{true: "embedded", false: "field"}[field.Embedded()], a.spell(field.Type()))
			}
		}
	} else {
		a.add(o, " type %s", a.spell(o.Type().Underlying()))
	}
	onValue := types.NewMethodSet(o.Type())
	for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := "value"
			if onValue.Lookup(m.Pkg(), m.Name()) == nil {
				receiver = "pointer"
			}
			a.add(o, ".%s %s method %s", m.Name(), receiver, a.spell(m.Type()))
		}
	}
}

// spell writes a type without the names of parameters, which are free to change.
// A type that is not public itself, but shows through one that is, joins the API.
func (a api) spell(t types.Type) string {
	switch t := t.(type) {
	case *types.Named:
		if o := t.Obj(); o.Pkg() != nil && strings.HasPrefix(o.Pkg().Path(), module) {
			a.addType(o)
		}
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Tuple:
		var each []string
		for v := range t.Variables() {
			each = append(each, a.spell(v.Type()))
		}
		return "(" + strings.Join(each, ", ") + ")"
	case *types.Signature:
		s := "func" + a.spell(t.Params())
		if t.Variadic() {
			s = strings.TrimSuffix(s, ")") + "...)"
		}
		if t.Results().Len() > 0 {
			s += " " + a.spell(t.Results())
		}
		return s
	}
	return types.TypeString(t, shortPath)
}
