package lookup

import (
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// This file is the paper's Algorithm 2, for tables of one column. As printed, it leaks to a
// single neighbour in two ways. Each is mended where it arises.

// EncryptIndexes returns the paper's z for each index: encryptions of 1 there, and of 0 in the
// other rows. It spends one factor on each row of each index.
//
// The paper rotates one vector of ciphertexts, so a neighbour could follow the index as it
// changes. Here every ciphertext is fresh.
func EncryptIndexes(key *paillier.PublicKey, rows int, indexes []int, factors []paillier.Factor) (z []byte) {
	for i, index := range indexes {
		for row := range rows {
			bit := big.NewInt(0)
			if row == index {
				bit.SetInt64(1)
			}
			z = append(z, key.Encrypt(bit, factors[i*rows+row]).Bytes()...)
		}
	}
	return z
}

// EncryptedIndexes holds the chooser's z for its bound indexes.
type EncryptedIndexes struct {
	key  *paillier.PublicKey
	rows int
	z    []paillier.Ciphertext // by binding and row
}

// ParseIndexes reads what EncryptIndexes returned.
func ParseIndexes(key *paillier.PublicKey, rows int, z []byte) (*EncryptedIndexes, error) {
	parsed, err := parseCiphertexts(key, z)
	return &EncryptedIndexes{key: key, rows: rows, z: parsed}, err
}

// Hide is Offerer.Hide. It returns ρ and the paper's y = Π z_i^(M[i] - ρ) for each node, and
// spends one factor on each.
//
// In the paper, y is a function of z, the table and what it decrypts to, so the chooser could try
// each of the offerer's values. Here it starts from a fresh encryption of zero.
func (e *EncryptedIndexes) Hide(b Batch, tables []uint64, random *prg.Stream, factors []paillier.Factor) (shares []uint64, entries []byte) {
	for node, binding := range b.Bindings {
		rho := random.Uint64()
		y := e.key.Encrypt(new(big.Int), factors[node])
		for row, z := range e.z[binding*e.rows:][:e.rows] {
			y = e.key.Add(y, e.key.Scale(z, b.Ring.Reduce(tables[node*e.rows+row]-rho)))
		}
		shares, entries = append(shares, rho), append(entries, y.Bytes()...)
	}
	return shares, entries
}

// Decrypt is Chooser.Open: it adds the chooser's share for each node to shares.
func Decrypt(key *paillier.PrivateKey, entries []byte, shares []uint64) error {
	parsed, err := parseCiphertexts(&key.PublicKey, entries)
	for node, y := range parsed {
		shares[node] += key.Decrypt(y).Uint64()
	}
	return err
}

func parseCiphertexts(key *paillier.PublicKey, data []byte) (parsed []paillier.Ciphertext, err error) {
	for one := range slices.Chunk(data, paillier.CiphertextSize) {
		c, err := key.ParseCiphertext(one)
		if err != nil {
			return nil, err
		}
		parsed = append(parsed, c)
	}
	return parsed, nil
}
