package compat

import "github.com/tarc-project/tarc/internal/fault"

// A decoder that panics must fail these tests, not pass for a refusal.
func init() { fault.ShowPanics = true }
