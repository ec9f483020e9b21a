package actors

import (
	"crypto/sha256"
	"fmt"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/crosscheck"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Checkpoints store these digests, so what they cover for given inputs must never change.
// A new setting may add to the text only when it is not at its default.

// settingsDigest covers the public values and the resolved settings.
func settingsDigest(public dcop.Public, p Protocol) []byte {
	text := fmt.Appendf(nil, "parties %q objective %d decimals %d infinity %d span %d forbids %t tables %d",
		public.Parties, public.Objective, public.Decimals, public.Infinity, public.LevelSpan, public.Forbids, public.TablesPerLevel)
	if public.Cap != nil {
		text = fmt.Appendf(text, " cap %d", *public.Cap)
	}
	if public.TableSpan != 0 {
		text = fmt.Appendf(text, " table %d", public.TableSpan)
	}
	if public.PrivateSpan != 0 {
		text = fmt.Appendf(text, " private %d", public.PrivateSpan)
	}
	for _, level := range public.Levels {
		text = append(strconv.AppendQuote(append(text, " level "...), level.Name), ' ')
		text = strconv.AppendInt(append(strconv.AppendInt(text, int64(level.Owner), 10), ' '), int64(level.Size), 10)
	}
	text = fmt.Appendf(text, " threshold %d width %d bounds %s total %t", p.Threshold, p.Width, p.Bounds, p.RevealTotal)
	if p.Comparator != GarbledComparator || p.Circuit != MaskedCircuit || p.Shares != TransferShares || p.HideTopology || p.Simulate {
		text = fmt.Appendf(text, " methods %s %s %s hide %t simulate %t", p.Comparator, p.Circuit, p.Shares, p.HideTopology, p.Simulate)
	}
	if p.Beam != 0 {
		text = fmt.Appendf(text, " beam %d", p.Beam)
	}
	if p.Algorithm != PCSyncBB {
		text = fmt.Appendf(text, " algorithm %s", p.Algorithm)
	}
	if p.MaxMemory != 0 || p.MaxWidth != 0 {
		text = fmt.Appendf(text, " memory %d graph %d", p.MaxMemory, p.MaxWidth)
	}
	if p.Sweeps != 0 || p.MaxDegree != 0 {
		text = fmt.Appendf(text, " sweeps %d degree %d", p.Sweeps, p.MaxDegree)
	}
	sum := sha256.Sum256(text)
	return sum[:]
}

// tablesDigest covers a party's merged tables.
func tablesDigest(merged []dcop.Table) []byte {
	h := sha256.New()
	for _, t := range merged {
		sum := crosscheck.Digest(t)
		h.Write(sum[:])
	}
	return h.Sum(nil)
}
