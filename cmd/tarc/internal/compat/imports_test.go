package compat

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// importsByFolder returns what the tests, or else the other Go files, of each
// folder import, on any system. The project's own packages are named as "./folder".
func importsByFolder(t *testing.T, tests bool) map[string][]string {
	tree, imports := os.DirFS("../../../.."), map[string][]string{}
	err := fs.WalkDir(tree, ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && name != "." && (d.Name() == "testdata" || d.Name()[0] == '.'):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") != tests:
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported := strings.Replace(strings.Trim(spec.Path.Value, `"`), "github.com/tarc-project/tarc", ".", 1)
			imports[path.Dir(name)] = append(imports[path.Dir(name)], imported)
		}
		return nil
	})
	if err != nil || imports["codecs"] == nil {
		t.Fatalf("the source was not found: %v", err)
	}
	return imports
}

func TestPropertyTestsAreSeeded(t *testing.T) {
	for folder, imports := range importsByFolder(t, true) {
		if slices.Contains(imports, "pgregory.net/rapid") && !slices.Contains(imports, "./internal/seeded") {
			t.Errorf("the tests of %s use rapid, and so must import internal/seeded", folder)
		}
	}
}

// layers has the top-level folders, as ARCHITECTURE.md does. "." is the root package.
var layers = []string{"bench", "cmd", ".", "codecs", "format", "wordrep", "online", "static", "capconv", "internal"}

func TestImportsRunOneWay(t *testing.T) {
	layerOf := func(folder string) int {
		top, _, _ := strings.Cut(path.Clean(folder), "/")
		if !slices.Contains(layers, top) {
			t.Fatalf("%s has no place among the layers", top)
		}
		return slices.Index(layers, top)
	}
	for folder, imports := range importsByFolder(t, false) {
		layer := layerOf(folder)
		for _, imported := range imports {
			if imported[0] == '.' && layerOf(imported) < layer {
				t.Errorf("%s imports %s, which lies above it", folder, imported)
			}
		}
	}
}

// No layer imports cmd, so what no other folder imports, the library does not link.
func TestOnlyTheCommandLinksAge(t *testing.T) {
	var users []string
	for folder, imports := range importsByFolder(t, false) {
		if slices.ContainsFunc(imports, func(p string) bool {
			return strings.HasPrefix(p, "filippo.io/") || strings.HasPrefix(p, "golang.org/x/crypto")
		}) {
			users = append(users, folder)
		}
	}
	if want := []string{"cmd/tarc/internal/envelope"}; !slices.Equal(users, want) {
		t.Errorf("age is imported by %q, want %q", users, want)
	}
}
