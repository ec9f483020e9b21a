package actors

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
)

// The kinds of error, for errors.Is. A peer that fails or is lost gives a [*PeerError].
var (
	// ErrInvalid says that this party's own problem or settings cannot be used, or break the agreed bounds.
	ErrInvalid = errors.New("the problem or the settings cannot be used")
	// ErrLimit says that the run would be past a limit, such as Protocol.MaxMemory.
	ErrLimit = algorithm.ErrRefused
	// ErrMismatch says that this party and another differ on public values, settings or a shared table.
	ErrMismatch = party.ErrMismatch
	// ErrVeto is what the rest get when some parties' checks fail. Whose, and why, stays secret.
	ErrVeto = party.ErrVeto
)

// OptionError reports a problem or a setting that was refused before the run began.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *OptionError) Unwrap() error { return e.Err }

// Is makes the error match ErrInvalid, unless its cause is ErrLimit.
func (e *OptionError) Is(target error) bool {
	return target == ErrInvalid && !errors.Is(e.Err, ErrLimit)
}

// PeerError says that a run failed because another party failed or could not be reached.
// With state directories, a new run resumes once that party is back.
type PeerError struct {
	Party int
	Name  string
	// Witness, if not empty, names another party, which was the first to miss this one.
	// The fault may then lie in the link between those two.
	Witness string
}

func (e *PeerError) Error() string { return (*party.PeerError)(e).Error() }
