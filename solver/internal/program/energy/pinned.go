package energy

import "meshmatch/solver/internal/program/product"

// Pinned adds a price for each corner that matches a pinned vertex to any but its partner.
func Pinned(cost product.Cost, pins [][2]int32) product.Cost {
	const price = 1
	if len(pins) == 0 {
		return cost
	}
	return func(t product.Triangle) float32 {
		sum := cost(t)
		for k, a := range t.A {
			for _, pin := range pins {
				if (a == pin[0]) != (t.B[k] == pin[1]) {
					sum += price
				}
			}
		}
		return sum
	}
}
