package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// unitLetters are the units of size, each 1,024 times the one before.
const unitLetters = "KMGT"

// A sizeValue is a flag that takes a number of bytes, such as 4MiB.
type sizeValue int64

func (s *sizeValue) Type() string { return "SIZE" }

func (s *sizeValue) String() string {
	if *s == 0 {
		return "0"
	}
	return strings.Replace(formatSize(int64(*s)), ".0 ", "", 1)
}

// Set reads a whole number and a unit: K, KB and KiB all mean 1,024 bytes.
func (s *sizeValue) Set(text string) error {
	digits, shift := strings.TrimSuffix(strings.ToUpper(text), "B"), 0
	for i, letter := range unitLetters {
		if number, ok := strings.CutSuffix(strings.TrimSuffix(digits, "I"), string(letter)); ok {
			digits, shift = number, 10*(i+1)
			break
		}
	}
	n, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
	if err != nil || n <= 0 || n > math.MaxInt64>>shift {
		return errors.New("want a size above zero, such as 65536, 512KiB, 4MiB or 1GiB")
	}
	*s = sizeValue(n << shift)
	return nil
}

// int returns the size, or the largest int where that is smaller.
func (s sizeValue) int() int { return int(min(int64(s), math.MaxInt)) }

// formatSize rounds a number of bytes for people to read.
func formatSize(n int64) string {
	if n < 1024 {
		return fmt.Sprintf("%d B", n)
	}
	size, unit := float64(n)/1024, 0
	for ; size >= 1023.95 && unit < len(unitLetters)-1; unit++ {
		size /= 1024
	}
	return fmt.Sprintf("%.1f %ciB", size, unitLetters[unit])
}

// formatRatio gives packed as a share of original.
func formatRatio(packed, original int64) string {
	if original == 0 {
		return "no content"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(packed)/float64(original))
}

// count gives a number with its noun.
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// formatPacking gives both sizes exactly, and their ratio.
func formatPacking(original, packed int64) string {
	return fmt.Sprintf("%d bytes packed into %d (%s)", original, packed, formatRatio(packed, original))
}
