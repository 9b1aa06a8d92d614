package engine

import "math/bits"

// A model describes what came before by features, such as the last word or the
// column. A recipe joins a few of them into a context. A codec lists all its
// recipes in a frozen table, and a payload's header picks from that by a mask,
// so an encoder can trade time for size without a change of format.

// A Feature numbers one fact about what came before. Feature 0 is always zero,
// so a recipe need not name four.
type Feature uint8

// Features holds the present value of every feature.
type Features [64]uint32

// A Recipe names the features that make up one context.
type Recipe [4]Feature

// Contexts are some recipes and their present values, as Model.Select takes them.
type Contexts struct {
	Recipes []Recipe
	Values  []uint64
}

// NewContexts returns the recipes whose bits are set in mask, in ascending
// order. The mask must have no bit beyond them.
func NewContexts(recipes []Recipe, mask uint64) Contexts {
	var c Contexts
	for ; mask != 0; mask &= mask - 1 {
		c.Recipes = append(c.Recipes, recipes[bits.TrailingZeros64(mask)])
	}
	c.Values = make([]uint64, len(c.Recipes))
	return c
}

// Compute sets the values from f. It only has to keep the features apart:
// Select scatters the result. The masks spare the bounds checks.
func (c *Contexts) Compute(f *Features) {
	const m = 0x2545F4914F6CDD1D
	values := c.Values[:len(c.Recipes)]
	for i, r := range c.Recipes {
		values[i] = ((uint64(f[r[3]&63])*m+uint64(f[r[2]&63]))*m+uint64(f[r[1]&63]))*m + uint64(f[r[0]&63])
	}
}
