package actors

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"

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
	for _, level := range public.Levels {
		text = fmt.Appendf(text, " level %q %d %d", level.Name, level.Owner, level.Size)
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
	sum := sha256.Sum256(text)
	return sum[:]
}

// tableDigests returns, by party, a digest of the merged tables whose scope includes that party.
func tableDigests(public dcop.Public, merged []dcop.Table) [][]byte {
	hashes := make([]hash.Hash, len(public.Parties))
	for i := range hashes {
		hashes[i] = sha256.New()
	}
	for _, t := range merged {
		text := fmt.Append(nil, t.Scope)
		for _, cost := range t.Costs {
			text = binary.LittleEndian.AppendUint64(text, uint64(cost))
		}
		sum := sha256.Sum256(text)
		owners := map[int]bool{}
		for _, level := range t.Scope {
			owners[public.Levels[level].Owner] = true
		}
		for owner := range owners {
			hashes[owner].Write(sum[:])
		}
	}
	digests := make([][]byte, len(hashes))
	for i, h := range hashes {
		digests[i] = h.Sum(nil)
	}
	return digests
}
