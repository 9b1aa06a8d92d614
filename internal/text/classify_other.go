//go:build !amd64 || purego

package text

func classifyASCII(k *classes, b *[65]byte) { classifyPlain(k, b) }
