// Package statedir locks a party's state directory. A party and the submitter of a job on nodes
// take the same lock, so that either can resume what the other saved, but not both at once.
package statedir

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Lock makes the directory if need be, for its owner alone, and locks it until the lock is closed.
func Lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("state directory: %w; choose one that you can write to", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"), flock.SetPermissions(0o600))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("%s: cannot lock the state directory: %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("%s: another run is using this state directory; stop it, or choose another directory", dir)
	}
	return lock, nil
}

// SaveError explains a failure to write a checkpoint to a directory that holds so many earlier ones.
func SaveError(cause error, earlier int) error {
	if earlier == 0 {
		return fmt.Errorf("cannot save a checkpoint: %w; there is no earlier one, so mend that and run again from the start", cause)
	}
	return fmt.Errorf("cannot save a checkpoint: %w; the earlier ones are intact, so mend that and run again", cause)
}
