# The same checks as in .ci/run, with the same pinned tools.
repos:
  - repo: local
    hooks:
      - id: check
        name: ruff, mypy and the import rules
        entry: python build_scripts/dev.py check
        language: python
        pass_filenames: false
        always_run: true
      - id: test
        name: the quick tests
        entry: python build_scripts/dev.py test
        language: python
        pass_filenames: false
        always_run: true
        stages: [pre-push]

default_install_hook_types: [pre-commit, pre-push]
default_stages: [pre-commit]
