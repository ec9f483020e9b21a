package report

import (
	"strconv"
	"strings"
)

// unit lists the multiples in which a quantity is written, the smallest first.
type unit []multiple

type multiple struct {
	size float64
	name string
}

var (
	plain      = unit{{1, ""}}
	percentage = unit{{1, "%"}}
	number     = unit{{1, ""}, {1e3, " k"}, {1e6, " M"}, {1e9, " G"}, {1e12, " T"}}
	size       = unit{{1, " B"}, {1e3, " kB"}, {1e6, " MB"}, {1e9, " GB"}, {1e12, " TB"}}
	duration   = unit{{1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}, {60, " min"}, {3600, " h"}, {86400, " days"}, {365.25 * 86400, " years"}}
)

// of returns the largest multiple that v reaches when it is rounded.
func (u unit) of(v float64) multiple {
	for len(u) > 1 && v >= 0.9995*u[1].size {
		u = u[1:]
	}
	return u[0]
}

func (u unit) write(v float64) string {
	m := u.of(v)
	switch text := digits(v / m.size); {
	case v == 0 && len(u) > 1:
		return text
	case text == "1" && m.size > 1:
		return text + strings.TrimSuffix(m.name, "s")
	default:
		return text + m.name
	}
}

func seconds(v float64) string { return duration.write(v) }

// digits writes three significant digits, with no exponent.
func digits(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
