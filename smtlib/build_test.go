package smtlib_test

import (
	"math/big"
	"testing"

	. "github.com/chcsplit/chcsplit/smtlib"
)

func TestOnlyARealIsAFraction(t *testing.T) {
	for sort, isRefused := range map[*Sort]bool{Real: false, Int: true, BitVec(8): true} {
		func() {
			defer func() {
				if fault := recover(); (fault != nil) != isRefused {
					t.Errorf("3/2 as %v: the fault is %v", sort, fault)
				}
			}()
			Number(big.NewRat(3, 2), sort)
		}()
	}
}
