package units

// Size is a number of bytes that a file spells as ParseBytes reads it.
type Size int64

// MarshalText implements encoding.TextMarshaler.
func (s Size) MarshalText() ([]byte, error) { return []byte(ExactBytes(int64(s))), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Size) UnmarshalText(text []byte) error {
	size, err := ParseBytes(string(text))
	*s = Size(size)
	return err
}
