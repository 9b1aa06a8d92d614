// Package seeded makes property tests try the same cases in each run. The tests
// of every package that uses rapid import it. To try other cases, pass
// -rapid.seed or set RAPID_SEED; 0 picks a seed at random.
package seeded

import (
	"flag"
	"os"
	"strconv"

	_ "pgregory.net/rapid" // it defines the flags
)

func init() { setDefault("rapid.seed", "RAPID_SEED", 1) }

// Checks sets how many cases each property tries, unless -rapid.checks or
// RAPID_CHECKS says. Call it from init.
func Checks(n int) { setDefault("rapid.checks", "RAPID_CHECKS", n) }

// setDefault yields to the variable, which rapid has read by now, and to the
// command line, which is parsed later.
func setDefault(name, variable string, value int) {
	if _, ok := os.LookupEnv(variable); ok {
		return
	}
	if err := flag.Set(name, strconv.Itoa(value)); err != nil {
		panic(err)
	}
}
