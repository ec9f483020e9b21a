package manifest

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Digest covers all but the addresses, which are only hints, so that a party can move.
func (m *Manifest) Digest() []byte {
	sum := sha256.Sum256(m.text(false))
	return sum[:]
}

// ShortDigest is the start of the digest, for people to compare.
func (m *Manifest) ShortDigest() string { return fmt.Sprintf("%.8x", m.Digest()) }

// GossipKey is the key of parties that agreed on none. It follows from their public keys alone, so
// that parties whose manifests differ in anything else still meet, and can say so.
func (m *Manifest) GossipKey() []byte {
	var all []string
	for _, p := range m.Parties {
		all = append(all, p.Key.String())
	}
	slices.Sort(all)
	sum := sha256.Sum256([]byte("pcsyncbb gossip key " + strings.Join(all, " ")))
	return sum[:]
}

// Encode returns the file's content.
func (m *Manifest) Encode() []byte {
	return append([]byte("# The public part of a pcsyncbb deployment. All parties must have the same.\n"), m.text(true)...)
}

// text quotes as Go does, whose escapes are all YAML's too.
func (m *Manifest) text(addresses bool) []byte {
	public := m.Public
	b := fmt.Appendf(nil, "version: %d\n\nparties:\n", format.Version)
	for _, p := range m.Parties {
		if b = fmt.Appendf(b, "  - name: %q\n    key: %s\n", p.Name, p.Key); addresses {
			b = fmt.Appendf(b, "    address: %q\n", p.Address)
		}
	}
	b = append(b, "\nvariables:\n"...)
	for level, l := range public.Levels {
		b = fmt.Appendf(b, "  - {name: %q, owner: %q, size: %d", l.Name, public.Parties[l.Owner], l.Size)
		if values := m.Values[level]; values != nil {
			b = fmt.Appendf(b, ", values: %s", List(values))
		}
		b = append(b, "}\n"...)
	}
	b = fmt.Appendf(b, "\nobjective: %s\ndecimals: %d\nlevel_span: %s\nforbids: %t\n",
		ObjectiveWord(public.Objective), public.Decimals, m.FormatCost(public.LevelSpan), public.Forbids)
	if public.PrivateSpan != 0 {
		b = fmt.Appendf(b, "private_span: %s\n", m.FormatCost(public.PrivateSpan))
	}
	if public.TableSpan != 0 {
		b = fmt.Appendf(b, "table_span: %s\n", m.FormatCost(public.TableSpan))
	}
	if public.TablesPerLevel != 0 {
		b = fmt.Appendf(b, "tables_per_level: %d\n", public.TablesPerLevel)
	}
	if public.Cap != nil {
		b = fmt.Appendf(b, "cap: %s\n", m.FormatCost(*public.Cap))
	}
	if len(m.Penalties) > 0 {
		b = append(b, "penalties:\n"...)
	}
	own := dcop.Problem{Decimals: public.Decimals, Penalties: m.Penalties}
	for _, p := range m.Penalties {
		b = fmt.Appendf(b, "  - {cost: %q, stand_in: %q}\n", own.FormatCost(p.StandIn), m.FormatCost(p.StandIn))
	}
	return appendProtocol(b, m.Protocol)
}

// List writes names as a YAML list on one line.
func List(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// ObjectiveWord returns "min" or "max".
func ObjectiveWord(o dcop.Objective) string {
	if o == dcop.Maximize {
		return "max"
	}
	return "min"
}
