package dual

import (
	"context"
	"math"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/program/product"
)

// Schedule says how to cool the smoothed dual.
type Schedule struct {
	// From and To are the first and last temperature. A matched pair of faces should cost about 1.5.
	From, To float64
	// Cooling divides the temperature at each step.
	Cooling float64
	// A step ends when the mean violation of the demands is below Tolerance, or after Sweeps
	// sweeps. A small problem gets more sweeps, until they have visited Work variables.
	Tolerance    float64
	Sweeps, Work int
	// Pricings is how often a step may start over with the variables that it turns out to lack.
	Pricings int
	// Lead is the share of the last step's trend by which the potentials start ahead. When it is
	// cold they are nearly linear in the temperature, so that most of a step is known beforehand.
	Lead float64
}

// Temperatures lists the steps.
func (s Schedule) Temperatures() []float64 {
	steps := max(1, int(math.Ceil(math.Log(s.From/s.To)/math.Log(s.Cooling)-1e-9)))
	temperatures := make([]float64, steps+1)
	for i := range temperatures {
		temperatures[i] = s.From * math.Pow(s.To/s.From, float64(i)/float64(steps))
	}
	return temperatures
}

// Anneal runs a whole schedule.
func (s *Solver) Anneal(ctx context.Context, schedule Schedule) error {
	for _, temperature := range schedule.Temperatures() {
		if err := s.Relax(ctx, temperature, schedule); err != nil {
			return err
		}
	}
	return nil
}

// mostSlack is how much all rows together may lean on their slack in a step that has converged.
const mostSlack = 0.2

// Relax does one step of a schedule: it prices every variable, and sweeps over those that matter at
// this temperature. If rows end up leaning on their slack, variables were missing, so it prices again.
func (s *Solver) Relax(ctx context.Context, temperature float64, schedule Schedule) error {
	s.lead(temperature, schedule.Lead)
	for range max(1, schedule.Pricings) {
		if err := s.active.build(ctx, s); err != nil {
			return err
		}
		if err := s.converge(ctx, schedule); err != nil {
			return err
		}
		s.active.absorb(s)
		if s.active.slack() < mostSlack {
			break
		}
	}
	return nil
}

// lead goes to a new temperature.
func (s *Solver) lead(temperature, share float64) {
	fall := s.Temperature - temperature
	if s.Temperature = temperature; share == 0 || fall <= 0 {
		s.earlier = nil
		return
	}
	if s.earlier == nil {
		s.earlier, share = make([]float32, s.Program.Rows), 0
	} else {
		share *= fall / s.lastFall
	}
	for row, earlier := range s.earlier {
		now := s.Potential[product.Plus(row)]
		if s.earlier[row] = float32(now); float32(now) != earlier {
			s.raise(product.Plus(row), share*(now-float64(earlier)))
		}
	}
	s.lastFall = fall
}

func (s *Solver) converge(ctx context.Context, schedule Schedule) error {
	// An imbalance of the boundary rows takes a few sweeps to show in the demands.
	const leastSweeps = 4
	const workOfBuilding = 8
	size, demands := len(s.active.variables), s.Program.Demands
	s.Work += len(s.Program.Cost)/4 + workOfBuilding*size
	for sweep := range max(schedule.Sweeps, schedule.Work/(size+demands)) {
		if err := s.active.sweep(ctx); err != nil {
			return err
		}
		s.Work += size
		if sweep >= leastSweeps && s.active.violation() < schedule.Tolerance*float64(demands) {
			break
		}
	}
	return nil
}

// Torn returns the variables in rows that leaned on their slack in the last call of Relax.
// If many pricings leave some, the program probably has no solution there.
func (s *Solver) Torn() []int32 {
	const torn = 0.05
	a := &s.active
	if a.slack() < mostSlack {
		return nil
	}
	var variables []int32
	members := a.members
	for i := range a.groups {
		g := &a.groups[i]
		count := g.Members[0] + g.Members[1]
		for lane := range kernel.Lanes {
			for k := int32(0); k < count && a.leaning(i*kernel.Lanes+lane) > torn; k++ {
				if member := int(members[k][lane]); member < len(a.variables) {
					variables = append(variables, a.variables[member])
				}
			}
		}
		members = members[count:]
	}
	return variables
}
