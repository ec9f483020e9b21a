package draft

import (
	"math"
	"strconv"
	"strings"
)

// Kind is the type of a Value.
type Kind uint8

// The kinds of value.
const (
	KindText Kind = iota
	KindInt
	KindFloat
	KindBool
	KindNull
	KindList
)

// Value is a member of a domain. Only the field that Kind names is set, or Text for null
// and lists, so == compares values.
type Value struct {
	Kind  Kind
	Bool  bool
	Int   int64
	Float float64
	Text  string
}

// Text returns a string value.
func Text(s string) Value { return Value{Kind: KindText, Text: s} }

// Int returns a whole-number value.
func Int(i int64) Value { return Value{Kind: KindInt, Int: i} }

// Float returns a floating-point value.
func Float(f float64) Value { return Value{Kind: KindFloat, Float: f} }

// Bool returns a boolean value.
func Bool(b bool) Value { return Value{Kind: KindBool, Bool: b} }

// Finite is false for an infinity and for NaN, which no domain may hold.
func (v Value) Finite() bool { return !math.IsInf(v.Float, 0) && !math.IsNaN(v.Float) }

// String returns the value without quotes. A finite float has a point or an exponent.
func (v Value) String() string {
	switch v.Kind {
	case KindInt:
		return strconv.FormatInt(v.Int, 10)
	case KindBool:
		return strconv.FormatBool(v.Bool)
	case KindFloat:
		// Python changes notation at the same sizes, so its files spell floats as we do.
		if size := math.Abs(v.Float); !v.Finite() || size >= 1e16 || (size < 1e-4 && size != 0) {
			return strconv.FormatFloat(v.Float, 'e', -1, 64)
		}
		s := strconv.FormatFloat(v.Float, 'f', -1, 64)
		if !strings.Contains(s, ".") {
			s += ".0"
		}
		return s
	default:
		return v.Text
	}
}
