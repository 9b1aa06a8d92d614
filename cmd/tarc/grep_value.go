package main

import (
	"errors"
	"strconv"

	"github.com/spf13/pflag"
)

// A switchValue is one of several flags that share a setting, so that the last one wins.
type switchValue[T comparable] struct {
	setting *T
	value   T
}

func registerSwitch[T comparable](flags *pflag.FlagSet, setting *T, value T, name, short, usage string) {
	flags.VarPF(switchValue[T]{setting, value}, name, short, usage).NoOptDefVal = "true"
}

func (switchValue[T]) Type() string     { return "bool" }
func (switchValue[T]) String() string   { return "false" }
func (switchValue[T]) IsBoolFlag() bool { return true }

func (v switchValue[T]) Set(text string) error {
	on, err := strconv.ParseBool(text)
	if on {
		*v.setting = v.value
	} else if *v.setting == v.value {
		*v.setting = *new(T)
	}
	return err
}

// A lineCount is the value of -A, -B or -C.
type lineCount struct {
	lines int64
	given bool
}

func (*lineCount) Type() string     { return "N" }
func (v *lineCount) String() string { return strconv.FormatInt(v.lines, 10) }

func (v *lineCount) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	if n < 0 || err != nil && !errors.Is(err, strconv.ErrRange) {
		return errors.New("want a number of lines, from 0 up")
	}
	*v = lineCount{n, true}
	return nil
}
