package party

import "errors"

// ErrMismatch is matched by the error of a party that differs from another on what they must share.
var ErrMismatch = errors.New("the parties differ on their settings or tables")

// Mark returns an error with err's text that also matches kind. It keeps nil as it is.
func Mark(err, kind error) error {
	if err == nil {
		return nil
	}
	return marked{err, kind}
}

type marked struct {
	error
	kind error
}

func (m marked) Unwrap() []error { return []error{m.error, m.kind} }
