// Package units writes and reads amounts as people do.
package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var binary = []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}

// Bytes writes a size, to two or three digits.
func Bytes(size float64) string {
	unit := 0
	for ; size >= 1000 && unit < len(binary)-1; unit++ {
		size /= 1024
	}
	return digits(size) + " " + binary[unit]
}

// Seconds writes a length of time, to two or three digits.
func Seconds(seconds float64) string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"years", 365.25 * 86400}, {"days", 86400}, {"hours", 3600}, {"minutes", 60}} {
		if seconds >= 2*unit.seconds {
			return digits(seconds/unit.seconds) + " " + unit.name
		}
	}
	return digits(max(seconds, 0.1)) + " s"
}

func digits(x float64) string {
	switch {
	case x >= 1e4:
		return strconv.FormatFloat(x, 'e', 0, 64)
	case x >= 10:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strings.TrimSuffix(strconv.FormatFloat(x, 'f', 1, 64), ".0")
}

var size = regexp.MustCompile(`^(?i)([0-9]+(?:\.[0-9]+)?) ?(?:([KMGT])(i?B)?|B?)$`)

// ParseBytes reads a size of at least 1 MiB. GB is 10^9 bytes, and both GiB and G are 2^30.
func ParseBytes(text string) (int64, error) {
	if match := size.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
		amount, _ := strconv.ParseFloat(match[1], 64)
		if base := 1024.0; match[2] != "" {
			if strings.EqualFold(match[3], "B") {
				base = 1000
			}
			amount *= math.Pow(base, float64(1+strings.Index("KMGT", strings.ToUpper(match[2]))))
		}
		if amount >= 1<<20 && amount <= 1<<50 {
			return int64(amount), nil
		}
	}
	return 0, errors.New("use a size from 1MiB to 1024TiB, such as 512MiB or 8GiB")
}

// ExactBytes writes a size so that ParseBytes gives it back.
func ExactBytes(size int64) string {
	unit := 0
	for ; size != 0 && size%1024 == 0 && unit < 4; unit++ {
		size /= 1024
	}
	return fmt.Sprint(size, binary[unit])
}
