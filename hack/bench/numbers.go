package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"
)

const megabyte = 1_000_000

// percentile is the least value that so many percent of the values do not exceed. There must be one.
func percentile[T cmp.Ordered](values []T, percent int) T {
	return slices.Sorted(slices.Values(values))[(len(values)*percent+99)/100-1]
}

// spaced picks up to count items at even distances.
func spaced[T any](items []T, count int) []T {
	picked := make([]T, min(count, len(items)))
	for i := range picked {
		picked[i] = items[i*len(items)/len(picked)]
	}
	return picked
}

func ratio[T ~int64](a, b T) float64 { return float64(a) / float64(b) }

func commas[T ~int | ~int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func seconds(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	case d < 10*time.Second:
		return fmt.Sprintf("%.2f s", d.Seconds())
	case d < 100*time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return commas(int(d.Seconds())) + " s"
}

func megabytes(bytes int64) string { return commas((bytes+megabyte/2)/megabyte) + " MB" }

func times(factor float64) string {
	if factor < 100 {
		return fmt.Sprintf("%.1f×", factor)
	}
	return commas(int(factor)) + "×"
}
