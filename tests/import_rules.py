"""An import-linter contract that lists what a package may import, not what it may not."""

import sys

from importlinter import Contract, ContractCheck, fields, output


class OnlyImports(Contract):
    package = fields.StringField()
    exempt = fields.ListField(subfield=fields.StringField())
    allowed = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        allowed = {self.package, *self.allowed, *sys.stdlib_module_names}
        modules = {self.package, *graph.find_descendants(self.package)}
        for package in self.exempt:
            modules -= {package, *graph.find_descendants(package)}
        faults = [
            f"{module} imports {imported}"
            for module in sorted(modules)
            for imported in graph.find_modules_directly_imported_by(module)
            if imported.partition(".")[0] not in allowed
        ]
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)
