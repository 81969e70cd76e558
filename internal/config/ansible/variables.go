package ansible

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// precedence orders the places of variables as Ansible does. A later one wins.
type precedence int

const (
	roleDefaults precedence = iota
	allGroups
	oneGroup
	oneHost
	play
	roleVars
)

// variables is one map of them.
type variables struct {
	node *yamlpos.Node
	rank precedence
	// role is the folder of the role that it belongs to, if any.
	role string
	// scenario names the hosts for which it holds, and is "" if it holds for all.
	scenario string
}

// project is all that the YAML files of a tree say about variables and templates.
type project struct {
	tree      *source.Tree
	found     *source.Found
	variables []variables
	// roles holds the roles that have something about a cache. The others are not read.
	roles map[string]bool
	// playbooks holds the files that have plays.
	playbooks map[string]bool
	// destinations holds, by the name of a template, where tasks put it.
	destinations map[string][]destination
}

type destination struct {
	role string
	path source.Text
}

func loadProject(tree *source.Tree, found *source.Found, roles map[string]bool) *project {
	p := &project{tree: tree, found: found, roles: roles, playbooks: map[string]bool{}, destinations: map[string][]destination{}}
	isYAML := func(path, name string) bool {
		return (yamlpos.IsYAML(name) || filepath.Ext(name) == "" && strings.Contains(path, "_vars")) && !tree.IsTestOrProse(path)
	}
	for _, file := range tree.Matching(isYAML) {
		p.addFile(file)
	}
	// The variables of the only playbook hold for all hosts.
	for i, v := range p.variables {
		if len(p.playbooks) == 1 && p.playbooks[v.scenario] {
			p.variables[i].scenario = ""
		}
	}
	slices.SortStableFunc(p.variables, func(a, b variables) int { return cmp.Compare(a.rank, b.rank) })
	return p
}

func (p *project) addFile(file *source.File) {
	// The folder that decides is the file's own, or the one above as in group_vars/all/main.yml.
	path := p.tree.Absolute(file.Path)
	kindFolder, entry := filepath.Dir(path), path
	if !isKindFolder(kindFolder) {
		kindFolder, entry = filepath.Dir(kindFolder), kindFolder
	}
	kind, name := filepath.Base(kindFolder), strings.TrimSuffix(filepath.Base(entry), filepath.Ext(entry))
	owner := filepath.Dir(kindFolder)
	isPlaybook := strings.Contains(file.Content, "hosts:")
	if !isKindFolder(kindFolder) && !isPlaybook || kind == "tasks" && !strings.Contains(file.Content, "dest") {
		return
	}
	if isKindFolder(kindFolder) && !p.roles[owner] && !p.tree.Mentions(file.Path) && p.isRole(owner) && kind != "group_vars" && kind != "host_vars" {
		return
	}
	documents, err := yamlpos.Parse(file.Text())
	if err != nil && p.tree.Mentions(file.Path) {
		p.found.Note(err.Place, "%s", err.Message)
	}
	for _, document := range documents {
		v := variables{node: document, scenario: p.tree.Label(file.Path)}
		switch {
		case len(document.Items()) > 0:
			p.addTasks(file, document, owner)
			continue
		case kind == "defaults":
			v.role, v.scenario = owner, ""
		case kind == "vars" && name == "main" && p.isRole(owner):
			v.rank, v.role, v.scenario = roleVars, owner, ""
		case kind == "vars" && p.isRole(owner):
			v.rank, v.role = roleVars, owner
		case kind == "vars":
			v.rank = play
		case kind == "group_vars" && name == "all" && source.VariantOf(filepath.Base(owner)).Stage == "":
			v.rank, v.scenario = allGroups, ""
		case kind == "group_vars":
			v.rank, v.scenario = oneGroup, p.tree.Label(entry)
		case kind == "host_vars":
			v.rank, v.scenario = oneHost, p.tree.Label(entry)
		default:
			continue
		}
		p.variables = append(p.variables, v)
	}
}

func isKindFolder(dir string) bool {
	return slices.Contains([]string{"defaults", "vars", "group_vars", "host_vars", "tasks"}, filepath.Base(dir))
}

func (p *project) isRole(dir string) bool {
	return p.tree.IsDir(filepath.Join(dir, "defaults")) || filepath.Base(filepath.Dir(dir)) == "roles" || p.tree.IsDir(filepath.Join(dir, "meta"))
}

// addTasks takes the variables of plays, and the destinations of templates.
func (p *project) addTasks(file *source.File, list *yamlpos.Node, role string) {
	scenario := p.tree.Label(file.Path)
	for _, item := range list.Items() {
		if item.Get("hosts") == nil {
			continue
		}
		p.variables = append(p.variables, variables{node: item.Get("vars"), rank: play, scenario: scenario})
		p.playbooks[scenario] = true
		for _, named := range item.Get("vars_files").Items() {
			for _, node := range p.documentsOf(filepath.Join(file.Dir(), named.String())) {
				p.variables = append(p.variables, variables{node: node, rank: play, scenario: scenario})
			}
		}
		for _, used := range item.Get("roles").Items() {
			for _, node := range []*yamlpos.Node{used, used.Get("vars")} {
				p.variables = append(p.variables, variables{node: node, rank: roleVars, scenario: scenario})
			}
		}
	}
	list.Walk(func(_ []*yamlpos.Node, node *yamlpos.Node) {
		if src, dest := node.Get("src"), node.Get("dest"); src.IsScalar() && dest.IsScalar() {
			name := filepath.Base(src.String())
			p.destinations[name] = append(p.destinations[name], destination{role, dest.Text()})
		}
	})
}

// documentsOf gives nothing for a file that is missing or encrypted.
func (p *project) documentsOf(path string) []*yamlpos.Node {
	file := p.tree.File(path)
	if file == nil {
		return nil
	}
	documents, _ := yamlpos.Parse(file.Text())
	return documents
}

// scenarios lists the sets of hosts that have variables of their own, after "" for all others.
func (p *project) scenarios(role string) []string {
	names := []string{""}
	for _, v := range p.variables {
		if v.role == "" || v.role == role {
			names = append(names, v.scenario)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// lookup gives a role's variables in a scenario. A value that another overrides for all hosts counts as understood.
func (p *project) lookup(role, scenario string) func(name string) (source.Text, bool) {
	return func(name string) (source.Text, bool) {
		if given, ok := p.tree.Given.Vars[name]; ok {
			return source.Literal(given), true
		}
		var winner, foreign *yamlpos.Node
		for _, v := range p.variables {
			node := v.node.At(name)
			switch {
			case node == nil, v.scenario != "" && v.scenario != scenario:
			case v.role != "" && v.role != role:
				foreign = cmp.Or(foreign, node) // roles of one play see each other's defaults
			default:
				if scenario == "" {
					p.found.Understand(winner.Text())
				}
				winner = node
			}
		}
		winner = cmp.Or(winner, foreign)
		if winner != nil && !winner.IsScalar() {
			return source.Unknown(source.StandIn(name, winner.Place())), true
		}
		return winner.Value(), winner != nil
	}
}
