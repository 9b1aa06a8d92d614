// Package builtin holds the static dictionaries that come with tarc: English,
// German, French, Spanish, Portuguese and Russian. They add their size to a
// program that imports this package, but no start-up time, and no memory until
// they are read.
package builtin

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

var (
	//go:embed en.dict
	en string
	//go:embed de.dict
	de string
	//go:embed fr.dict
	fr string
	//go:embed es.dict
	es string
	//go:embed pt.dict
	pt string
	//go:embed ru.dict
	ru string
)

// files returns the files in the order of wordlist.Languages.
func files() [len(wordlist.Languages)]string { return [...]string{en, de, fr, es, pt, ru} }

// Languages returns the codes of the languages that have a dictionary.
func Languages() []string { return slices.Clone(wordlist.Languages[:]) }

// Dictionary returns the dictionary of a language, given a code such as "en".
func Dictionary(language string) (*static.Dictionary, error) {
	i := slices.Index(wordlist.Languages[:], language)
	if i < 0 {
		return nil, fmt.Errorf("%w: no built-in dictionary for %q (there are %s)",
			fault.ErrUnsupported, language, strings.Join(Languages(), ", "))
	}
	return open(i), nil
}

// All returns every built-in dictionary, in the order of Languages.
func All() []*static.Dictionary {
	all := make([]*static.Dictionary, len(wordlist.Languages))
	for i := range all {
		all[i] = open(i)
	}
	return all
}

func open(i int) *static.Dictionary {
	f, err := wordlist.OpenBuiltIn(files()[i], uint64(i+1))
	if err != nil {
		// No input leads here, only a build from damaged sources.
		panic(fmt.Sprintf("builtin: %s.dict: %v", wordlist.Languages[i], err))
	}
	return (*static.Dictionary)(f)
}
