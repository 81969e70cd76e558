package estimate

import (
	"cmp"
	"context"
	"errors"
	"path"
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/php"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// Script is all that the fitted constants are told about one script.
type Script struct {
	Path   string
	Counts model.Counts
	Traits model.Traits
	Barred bool // it does not load in a request

	parents []uint32
	chance  float32
	entry   *entry // the likeliest to load it
}

// Survey describes every script before any constant is applied, for the program that fits them. It also gives
// the number of kinds of URL that the constants will be told.
func (a *App) Survey(ctx context.Context, kinds []Kind) ([]Script, int, error) {
	code, ok := a.basis.(*source)
	if !ok {
		return nil, 0, errors.New("a survey needs a document root")
	}
	p := &plan{}
	_, scripts, err := code.survey(ctx, p, kinds)
	return scripts, code.breadth(p), err
}

// survey gives the plan its routes, and walks the code from their entry scripts. The tree's files come first among
// the scripts, so they keep their numbers.
func (s *source) survey(ctx context.Context, p *plan, kinds []Kind) ([]*entry, []Script, error) {
	entries, err := s.entries(p, kinds)
	if err != nil {
		return nil, nil, err
	}
	scripts := s.treeScripts()
	walker := s.tree.Walker(s.wiringFor(kinds))
	for _, e := range entries {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		e.reached = walker.From(e.scripts, e.values)
		for _, r := range e.reached {
			if script := &scripts[r.File]; r.Chance > script.chance {
				script.chance, script.entry = r.Chance, e
			}
		}
	}
	grade(scripts)
	s.countStrings(scripts)
	for _, pending := range s.known.Pending {
		level := model.Level(float64(pending.Chance))
		scripts = append(scripts, Script{
			Path: pending.Path, Counts: model.Counts{Files: 1, SourceBytes: pending.Bytes}, chance: pending.Chance,
			Traits: model.Traits{Chance: level, Neighbours: level, Role: model.Expected},
		})
	}
	return entries, scripts, nil
}

// wiringFor keeps the back end as unlikely as the front page makes it, if no URL uses it. Otherwise a login form, or a
// slug such as /author/admin/, would bring in all of it.
func (s *source) wiringFor(kinds []Kind) reach.Wiring {
	wiring := s.known.Wiring
	front, hasFront := s.tree.FrontController()
	usesBackEnd := func(kind Kind) bool { return s.known.UsesBackEnd(kind.URL) }
	isFrontPageOnly := len(kinds) == 1 && kinds[0].URL == "/"
	if len(s.known.BackEnd) == 0 || !hasFront || isFrontPageOnly || slices.ContainsFunc(kinds, usesBackEnd) {
		return wiring
	}
	fromFrontPage := make([]float32, len(s.tree.Files))
	for _, r := range s.tree.Walker(wiring).From([]int{front}, nil) {
		fromFrontPage[r.File] = r.Chance
	}
	wiring.Limits = slices.Clone(wiring.Limits)
	for _, file := range s.known.BackEnd {
		wiring.Limits[file] = fromFrontPage[file]
	}
	return wiring
}

func (s *source) treeScripts() []Script {
	scripts := make([]Script, len(s.tree.Files))
	for id, file := range s.tree.Files {
		linked := s.tree.Inheritance(id)
		scripts[id] = Script{
			Path: file.Path, Barred: s.known.Limits[id] == 0, Traits: model.Traits{Role: s.known.Roles[id]}, parents: linked.Parents,
			Counts: model.Counts{
				Files: 1, SourceBytes: file.Bytes, Tokens: int64(file.Counts.Tokens), Pairs: int64(file.Counts.Pairs),
				Functions: int64(len(file.Units) - 1), DocBytes: int64(file.Counts.DocBytes),
				LinkedClasses: int64(linked.Classes), LinkedMethods: int64(linked.Methods), InheritedMethods: int64(linked.Inherited),
			},
		}
	}
	return scripts
}

// breadth counts the kinds of URL. It takes a site without a log to be in broad use.
func (s *source) breadth(p *plan) int {
	const broad = 50
	if s.evidence.requests.Load() == 0 {
		return max(len(p.low), broad)
	}
	return len(p.low)
}

// countStrings gives each name and literal to the likeliest script that has it, since OPcache keeps only one copy.
func (s *source) countStrings(scripts []Script) {
	order := make([]int, len(scripts))
	for id := range order {
		order[id] = id
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scripts[b].chance, scripts[a].chance) })
	seen := make([]uint64, php.WordHashes/64)
	for _, id := range order {
		bytes := s.tree.Files[id].Counts.LongTextBytes
		for _, word := range s.tree.Files[id].Words {
			if slot, bit := &seen[word.Hash()/64], uint64(1)<<(word.Hash()%64); *slot&bit == 0 {
				*slot |= bit
				bytes += word.Bytes()
			}
		}
		scripts[id].Counts.StringBytes = int64(bytes)
	}
}

// grade sets the levels of each script. Its neighbours are the scripts below the nearest folder that has enough of
// them. Where those load, it often does too, by some way that the walk could not follow.
func grade(scripts []Script) {
	const fewestNeighbours = 10
	type sum struct{ scripts, chance float64 }
	below := map[string]*sum{}
	for _, script := range scripts {
		for folder, child := path.Dir(script.Path), ""; folder != child && !script.Barred; folder, child = path.Dir(folder), folder {
			if below[folder] == nil {
				below[folder] = &sum{}
			}
			below[folder].scripts++
			below[folder].chance += float64(script.chance)
		}
	}
	for i := range scripts {
		script := &scripts[i]
		if script.Barred {
			continue
		}
		folder := path.Dir(script.Path)
		for below[folder].scripts < fewestNeighbours && folder != path.Dir(folder) {
			folder = path.Dir(folder)
		}
		script.Traits.Chance = model.Level(float64(script.chance))
		script.Traits.Neighbours = model.Level(below[folder].chance / below[folder].scripts)
		// Libraries ship tables for every country or service, tens of megabytes of which next to none load.
		script.Barred = script.Traits == model.Traits{Role: model.Data}
	}
}
