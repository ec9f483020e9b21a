package nodes

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
)

// leaveTimeout is a little more than a node waits for its agents to be taken.
const leaveTimeout = 25 * time.Second

// Shrink has nodes hand their agents over and exit, and waits for that. It kills one that does not
// obey in time, or all of them if no node answers. The jobs that were there go on from their checkpoints.
func (c *Cluster) Shrink(ctx context.Context, names ...string) error {
	if gone, err := c.gone(names); gone || err != nil {
		return err
	}
	patience, cancel := context.WithTimeout(ctx, leaveTimeout)
	defer cancel()
	err := c.Connect(patience)
	if err == nil {
		err = poll(patience, func() (bool, error) {
			c.Dismiss(names...)
			return c.gone(names)
		})
	}
	if _, refused := errors.AsType[*actors.OptionError](err); err == nil || refused || ctx.Err() != nil {
		return err
	}
	return c.Kill(ctx, names...)
}

func (c *Cluster) gone(names []string) (bool, error) {
	running, err := c.Running()
	return !slices.ContainsFunc(running, func(name string) bool { return slices.Contains(names, name) }), err
}

// Kill ends nodes at once, as kill -9 does, and waits until they are gone.
func (c *Cluster) Kill(ctx context.Context, names ...string) error {
	pids, err := cluster.Local(c.Dir).Running()
	if err != nil {
		return err
	}
	for _, name := range names {
		if pids[name] == 0 {
			continue
		}
		if err := c.killNode(pids[name]); err != nil && !errors.Is(err, os.ErrProcessDone) {
			return fmt.Errorf("cannot end %s: %w", name, err)
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, leaveTimeout,
		errors.New("a node is still running; if it is in a container or another user's, end it from there"))
	defer cancel()
	return poll(ctx, func() (bool, error) { return c.gone(names) })
}

// killNode kills a process if it is a node of this cluster. It takes the handle first: where the
// system has handles, one names the same process even if its id passes to another.
func (c *Cluster) killNode(pid int) error {
	process, err := os.FindProcess(pid)
	if err != nil {
		return err
	}
	defer func() { _ = process.Release() }()
	if runtime.GOOS == "linux" && !c.holdsLock(pid) {
		return nil
	}
	return process.Kill()
}

// holdsLock reports whether a process has the lock of one of the nodes open. A lock that is held
// shows that a node lives, but its recorded id may be of another namespace, and here a stranger's.
func (c *Cluster) holdsLock(pid int) bool {
	locks := statEach(filepath.Join(c.Dir, "nodes"), "node.lock")
	return slices.ContainsFunc(statEach(fmt.Sprintf("/proc/%d/fd", pid), ""), func(open os.FileInfo) bool {
		return slices.ContainsFunc(locks, func(lock os.FileInfo) bool { return os.SameFile(open, lock) })
	})
}

// statEach describes the files dir/*/name.
func statEach(dir, name string) (files []os.FileInfo) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if file, err := os.Stat(filepath.Join(dir, entry.Name(), name)); err == nil {
			files = append(files, file)
		}
	}
	return files
}
