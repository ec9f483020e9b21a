package units

import (
	"errors"
	"strconv"
)

// AllButOne is the threshold that is written "all".
const AllButOne = -1

// Threshold is a number of parties that may collude, as files and flags give it. Zero is the default.
type Threshold int

func (t Threshold) String() string {
	if t == AllButOne {
		return "all"
	}
	return strconv.Itoa(int(t))
}

// UnmarshalText reads a whole number, or "all".
func (t *Threshold) UnmarshalText(text []byte) error {
	if string(text) == "all" {
		*t = AllButOne
		return nil
	}
	n, err := strconv.ParseInt(string(text), 10, 32)
	if err != nil || n < 0 {
		return errors.New("use a whole number of parties, or all")
	}
	*t = Threshold(n)
	return nil
}

// MarshalJSON writes a number, or the string "all".
func (t Threshold) MarshalJSON() ([]byte, error) {
	if t == AllButOne {
		return []byte(`"all"`), nil
	}
	return []byte(t.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (t *Threshold) UnmarshalJSON(data []byte) error {
	if string(data) == `"all"` {
		data = []byte("all")
	}
	return t.UnmarshalText(data)
}
