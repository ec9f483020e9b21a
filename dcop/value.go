package dcop

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// Value is a member of a variable's domain: a string, a boolean, a number, null or a list. Values
// compare with ==, and those of different types always differ. The zero Value is the empty string.
type Value struct{ v draft.Value }

// Text returns a string value.
func Text(s string) Value { return Value{draft.Text(s)} }

// Int returns a whole-number value.
func Int(i int64) Value { return Value{draft.Int(i)} }

// Float returns a floating-point value. A domain may hold only finite ones.
func Float(f float64) Value { return Value{draft.Float(f)} }

// Bool returns a boolean value.
func Bool(b bool) Value { return Value{draft.Bool(b)} }

// String returns the value without quotes or escapes, but null or a list as JSON.
func (v Value) String() string { return v.v.String() }

// MarshalJSON writes a JSON string, boolean, number, null or list. A Float has a point or an exponent.
func (v Value) MarshalJSON() ([]byte, error) {
	if !v.v.Finite() {
		return nil, errors.New("JSON cannot hold a value that is not finite")
	}
	return []byte(v.v.JSON()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) (err error) {
	v.v, err = draft.ParseJSON(data)
	return err
}
