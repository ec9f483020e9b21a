package actors

import "github.com/rs/zerolog"

// Bounds says which bounds the parties work out on their own before the search.
type Bounds int

const (
	// LocalBounds moves each table's minima to its earliest variable, so that the search prunes sooner.
	LocalBounds Bounds = iota
	// NoBounds searches the tables as they are, as the paper does.
	NoBounds
)

// Order says in which order Solve searches the variables.
type Order int

const (
	// FileOrder is the order of Problem.Variables. It reveals nothing.
	FileOrder Order = iota
	// DegreeOrder puts well-connected variables first. It is often much faster, but the order
	// is public, so it shows every party something of who is constrained with whom.
	DegreeOrder
)

// Protocol holds the settings that all parties of a run must share. The zero value is the default.
type Protocol struct {
	// Threshold is the largest coalition that learns nothing. Zero means the most there can
	// be: (parties-1)/2, up to 127. A lower one is faster.
	Threshold int
	// Width caps the comparisons in one round. Zero means 1024; 1 is the paper's Algorithm 1.
	Width  int
	Bounds Bounds
}

// Options are the settings of Solve. The zero value is the default.
type Options struct {
	Protocol
	Order Order
	// Logger receives the logs, Proto.Actor's included. They hold no secret. Nil means no logs.
	Logger *zerolog.Logger
	// Progress, if set, is called a few times a second, one call at a time. It must not block.
	Progress func(Progress)
}

// OptionError reports a problem or a setting that was refused before the run began.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *OptionError) Unwrap() error { return e.Err }
