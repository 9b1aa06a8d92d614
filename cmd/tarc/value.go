package main

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/codecs"
)

// A choiceValue is a flag that takes one of a few names.
type choiceValue struct {
	target encoding.TextUnmarshaler
	names  []string
	chosen string
}

func registerChoice(cmd *cobra.Command, target encoding.TextUnmarshaler, flag, usual string, names ...string) {
	usage := fmt.Sprintf("%s (default: %s)", strings.Join(names, ", "), usual)
	cmd.Flags().Var(&choiceValue{target: target, names: names}, flag, usage)
	complete(cmd, flag, names...)
}

// namesFrom returns the names that the library has for first and the values after it.
func namesFrom[T interface {
	~uint8
	encoding.TextMarshaler
}](first T) (names []string) {
	for value := first; ; value++ {
		name, err := value.MarshalText()
		if err != nil {
			return names
		}
		names = append(names, string(name))
	}
}

func (v *choiceValue) Type() string   { return "NAME" }
func (v *choiceValue) String() string { return v.chosen }

func (v *choiceValue) Set(name string) error {
	if !slices.Contains(v.names, name) {
		return errors.New("want one of " + strings.Join(v.names, ", "))
	}
	v.chosen = name
	return v.target.UnmarshalText([]byte(name))
}

// A minCountValue is a flag that takes a count, or "auto" for zero.
type minCountValue int

func (v *minCountValue) Type() string { return "N|auto" }

func (v *minCountValue) String() string {
	if *v == 0 {
		return "auto"
	}
	return strconv.Itoa(int(*v))
}

func (v *minCountValue) Set(text string) error {
	n, err := strconv.Atoi(text)
	if text != "auto" && (err != nil || n < 1) {
		return errors.New("want auto, or a number from 1 up")
	}
	*v = minCountValue(n)
	return nil
}

// An unwrapValue is a boolean flag that leaves the choice to the level unless it is given.
type unwrapValue codecs.Unwrapping

func (v *unwrapValue) Type() string     { return "bool" }
func (v *unwrapValue) IsBoolFlag() bool { return true }
func (v *unwrapValue) String() string {
	return strconv.FormatBool(codecs.Unwrapping(*v) == codecs.UnwrapAlways)
}

func (v *unwrapValue) Set(text string) error {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("want true or false")
	}
	if *v = unwrapValue(codecs.UnwrapNever); on {
		*v = unwrapValue(codecs.UnwrapAlways)
	}
	return nil
}

// A languagesValue is a flag that gathers languages, as --dict gathers files.
// "none" drops those before it.
type languagesValue []string

func (v *languagesValue) Type() string   { return "string" }
func (v *languagesValue) String() string { return cmp.Or(strings.Join(*v, ","), "none") }

func (v *languagesValue) Set(language string) error {
	if *v = append(*v, language); language == "none" {
		*v = nil
	}
	return nil
}

func (*languagesValue) gathers() {}

// A digitValue is one of the flags -1 to -9. It sets the level, and notes its digit.
type digitValue struct {
	pflag.Value
	digits *string
}

func (v digitValue) Set(digit string) error {
	*v.digits += digit
	return v.Value.Set(digit)
}
