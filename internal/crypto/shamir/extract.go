package shamir

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// An extractor turns one random sharing from each of the 2t+1 parties into t+1 that no t parties know.
//
// Result i is party i's sharing plus a mix of those of parties t+1 to 2t: the matrix is [I | C], where
// C is a Cauchy matrix. Every square part of C is invertible, so any t+1 columns of the whole are,
// and the t+1 honest dealers suffice. It takes half the products of a Vandermonde matrix.
type extractor struct {
	cauchy [][]byte
	// mixed holds a stretch from each of parties t+1 to 2t.
	mixed []byte
	t     int
}

func newExtractor(t int) *extractor {
	all := points(2*t + 1)
	x := &extractor{cauchy: make([][]byte, t+1), mixed: make([]byte, t*stretch(t)), t: t}
	for i := range x.cauchy {
		x.cauchy[i] = make([]byte, t)
		for j, point := range all[t+1:] {
			x.cauchy[i][j] = inverses()[all[i]^point]
		}
	}
	return x
}

// extract fills dst, which is t+1 times a length of at most a stretch. take writes this party's next shares from a dealer.
func (x *extractor) extract(dst []byte, take func(dealer int, shares []byte)) {
	size := len(dst) / (x.t + 1)
	for j := range x.t {
		take(x.t+1+j, x.mixed[j*size:][:size])
	}
	for i, factors := range x.cauchy {
		result := dst[i*size:][:size]
		take(i, result)
		vector.Combine(result, result, factors, x.mixed[:x.t*size])
	}
}

// Masks makes what Bits needs for wide layers, ahead of time and on a link of its own.
// All computing parties must make the same calls.
type Masks struct {
	dealer    *Dealer
	random    *prg.Stream
	extractor *extractor
}

// NewMasks takes the keys of this party's Bits, and another secret stream.
func NewMasks(t int, l link.Link, keys *pairwise.Keys, random *prg.Stream) *Masks {
	return &Masks{NewScheme(keys.Self(), t).Dealer(l, keys, maskStreams), random, newExtractor(t)}
}

// Make returns this party's shares of count masks, which are uniform to any t parties.
// It reuses spent, a batch that has been used up, if that is large enough.
func (m *Masks) Make(spent []byte, count int) ([]byte, error) {
	d := m.dealer
	size := (count + d.t) / (d.t + 1)
	dealt := make([][]byte, d.n) // by dealer; nil where a stream gives the shares
	dealt[d.self] = d.dealFrom(size, m.random.Fill)
	for k := 1; k <= d.t; k++ {
		var err error
		if dealt[d.at(k)], err = d.link.Recv(d.at(k), link.Deal, size); err != nil {
			return nil, err
		}
	}
	masks := (&spares{spent}).dirty(size * (d.t + 1))
	for at := 0; at < size; at += stretch(d.t) {
		end := min(at+stretch(d.t), size)
		m.extractor.extract(masks[at*(d.t+1):end*(d.t+1)], func(dealer int, shares []byte) {
			if dealt[dealer] != nil {
				copy(shares, dealt[dealer][at:])
			} else {
				d.from[(d.self-dealer+d.n)%d.n-1].Fill(shares)
			}
		})
	}
	for k := range d.t + 1 {
		d.keep(dealt[d.at(k)])
	}
	return masks[:count], nil
}

// zeros is a source of strings whose XOR over the 2t+1 parties is zero, and which are otherwise uniform
// to any t. It sends nothing, and takes under 4 bytes of stream for each byte, whatever t is.
//
// Each party deals zero: another's share is their stream, and its own is the XOR of those. To a coalition,
// an honest dealer's shares for the honest parties are uniform apart from their sum. Extraction is linear,
// and one to one in the honest dealings, so the same holds for each of its results, independently.
type zeros struct {
	self      int
	to, from  []*prg.Stream // by party
	extractor *extractor
	// unused is the end of batch.
	batch, unused []byte
}

func newZeros(t int, keys *pairwise.Keys) *zeros {
	z := &zeros{self: keys.Self(), from: make([]*prg.Stream, 2*t+1), extractor: newExtractor(t), batch: make([]byte, (t+1)*stretch(t))}
	for peer := range z.from {
		if peer != z.self {
			z.to, z.from[peer] = append(z.to, keys.To(peer, pairwise.ZeroOnline, 0)), keys.From(peer, pairwise.ZeroOnline, 0)
		}
	}
	return z
}

func (z *zeros) take(dealer int, shares []byte) {
	if dealer != z.self {
		z.from[dealer].Fill(shares)
		return
	}
	clear(shares)
	for _, stream := range z.to {
		stream.Xor(shares)
	}
}

// next returns between 1 and most fresh shares, which last until the next call.
func (z *zeros) next(most int) []byte {
	if len(z.unused) == 0 {
		z.extractor.extract(z.batch, z.take)
		z.unused = z.batch
	}
	shares := z.unused[:min(most, len(z.unused))]
	z.unused = z.unused[len(shares):]
	return shares
}
