package deploy

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

// Assemble writes a manifest from the cards at some paths. Unless replace is set, it leaves
// another file at out alone, and the error is then fs.ErrExist.
func Assemble(paths []string, terms manifest.Terms, out string, replace bool) (*Written, error) {
	cards := make([]*manifest.Card, len(paths))
	for i, path := range paths {
		var err error
		if cards[i], err = manifest.ReadCard(path); err != nil {
			return nil, err
		}
	}
	m, err := manifest.Assemble(cards, terms)
	if err != nil {
		return nil, err
	}
	if err := accepted(actors.Party{View: dcop.View{Public: m.Public}, Protocol: m.Protocol}); err != nil {
		return nil, err
	}
	w := &Written{Notes: fit(m)}
	text := m.Encode()
	if w.Manifest, err = manifest.Parse(out, text); err != nil {
		return nil, fmt.Errorf("the manifest was not written, since no party could read it: %w", err)
	}
	if old, err := os.ReadFile(out); err == nil && !replace && !bytes.Equal(old, text) {
		return nil, fmt.Errorf("%s: %w with other content", out, fs.ErrExist)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	local := func(p manifest.Party) bool { return onLoopback(p.Address) }
	if i := slices.IndexFunc(m.Parties, local); i >= 0 && slices.ContainsFunc(m.Parties, func(p manifest.Party) bool { return !local(p) }) {
		w.Notes = append(w.Notes, fmt.Sprintf("%q is at %s, which no other machine can reach", m.Parties[i].Name, m.Parties[i].Address))
	}
	return w, atomicfile.Write(out, text, 0o644)
}
