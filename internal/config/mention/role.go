package mention

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// publicRole is the usual Ansible role for PHP. Projects fetch it as they deploy, so its templates are not in them.
const publicRole = "geerlingguy.php"

func usesPublicRole(tree *source.Tree, searched []*source.File) bool {
	lists := tree.Matching(func(_, name string) bool {
		return slices.Contains([]string{"requirements", "playbook", "site"}, strings.TrimSuffix(strings.TrimSuffix(name, ".yml"), ".yaml"))
	})
	return slices.ContainsFunc(slices.Concat(lists, searched), func(file *source.File) bool { return strings.Contains(file.Content, publicRole) })
}

// roleVariable gives the directive to which the public role passes a variable unchanged, or "".
func roleVariable(name string) string {
	directive := namedAfter(name)
	if name != "php_"+strings.ReplaceAll(directive, ".", "_") {
		return ""
	}
	return directive
}
