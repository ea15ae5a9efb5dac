package smtlib

// A map from terms that uses the hashes they carry. Walks, substitutions and printing spend
// most of their time in it.

import "math/bits"

// A termMap is empty when zero. It cannot delete.
type termMap[V any] struct {
	slots []termSlot[V] // open addressing; the length is a power of two
	count int
}

type termSlot[V any] struct {
	value V // first, since a last field without size would be padded
	key   *Term
}

// find returns the slot of t, or the free one where it belongs.
func (m *termMap[V]) find(t *Term) *termSlot[V] {
	mask := uint64(len(m.slots) - 1)
	for i := t.hash; ; i++ {
		if slot := &m.slots[i&mask]; slot.key == t || slot.key == nil {
			return slot
		}
	}
}

// get returns the zero value if t is missing.
func (m *termMap[V]) get(t *Term) (value V) {
	if m.count == 0 {
		return value
	}
	return m.find(t).value
}

// set reports whether t is new.
func (m *termMap[V]) set(t *Term, value V) bool {
	if 2*m.count >= len(m.slots) {
		m.reserve(max(8, 2*m.count))
	}
	slot := m.find(t)
	isNew := slot.key == nil
	if isNew {
		m.count++
	}
	slot.key, slot.value = t, value
	return isNew
}

// reserve makes room for count terms in all.
func (m *termMap[V]) reserve(count int) {
	old := m.slots
	if 2*count <= len(old) {
		return
	}
	m.slots = make([]termSlot[V], 1<<bits.Len(uint(2*count-1)))
	for _, slot := range old {
		if slot.key != nil {
			*m.find(slot.key) = slot
		}
	}
}

// reset empties the map, in a time that is linear in what it held.
func (m *termMap[V]) reset() {
	switch {
	case m.count == 0:
	case len(m.slots) > 32*m.count+256:
		m.slots = nil
	default:
		clear(m.slots)
	}
	m.count = 0
}
