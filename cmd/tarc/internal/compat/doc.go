// Package compat holds the tests of tarc's two promises: what a release wrote
// stays readable, and what it exported keeps working. The archives are in
// testdata/golden, and the exported names in testdata/api.txt. The tests of
// cmd/tarc pin the flags.
package compat
