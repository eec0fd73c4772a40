# One taint rule for each of flowlint's two default presets.
rules:
  - id: injection
    mode: taint
    languages: [python]
    severity: ERROR
    message: What a request carries reaches SQL, a shell, code, a path or a response.
    pattern-sources:
      - patterns:
          - pattern: request.$PART
          - metavariable-regex:
              metavariable: $PART
              regex: ^(GET|POST|COOKIES|META|FILES|body|headers|args|form|values|json|cookies)$
    pattern-sanitizers:
      - pattern: int(...)
      - pattern: escape(...)
      - pattern: shlex.quote(...)
    pattern-sinks:
      - patterns:
          - pattern-either:
              - pattern: $CURSOR.execute($TEXT, ...)
              - pattern: os.system($TEXT)
              - pattern: subprocess.$RUN($TEXT, ...)
              - pattern: eval($TEXT, ...)
              - pattern: exec($TEXT, ...)
              - pattern: open($TEXT, ...)
              - pattern: pickle.loads($TEXT)
              - pattern: redirect($TEXT, ...)
              - pattern: HttpResponse($TEXT, ...)
              - pattern: HttpResponseRedirect($TEXT, ...)
          - focus-metavariable: $TEXT
  - id: secrets
    mode: taint
    languages: [python]
    severity: ERROR
    message: A secret reaches a log or the terminal.
    pattern-sources:
      - pattern: getpass.getpass(...)
      - pattern: settings.SECRET_KEY
      - patterns:
          - pattern-either:
              - pattern: os.environ[$NAME]
              - pattern: os.environ.get($NAME, ...)
              - pattern: os.getenv($NAME, ...)
          - metavariable-regex:
              metavariable: $NAME
              regex: .*(PASSWORD|SECRET|TOKEN|KEY)
    pattern-sinks:
      - pattern: print(...)
      - pattern: logging.$LEVEL(...)
      - pattern: logger.$LEVEL(...)
