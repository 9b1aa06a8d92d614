//go:build !purego

package text

// classifyASCII is classifyPlain in SSE2, which every amd64 processor has.
//
//go:noescape
func classifyASCII(k *classes, b *[65]byte)
