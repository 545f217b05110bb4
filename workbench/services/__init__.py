"""What an editor wants to know of a model's text, which needn't parse.

The services run in the front's own process, and answer at once. They read only names and the shapes
of types, and never compute a value, so they need no worker, no parameters and no limits.

A front makes a `Document(text, earlier)` of each text that it asks about. That costs little, and
all that was worked out for the `earlier` document is kept where the edit leaves it true. A document
never changes, and any thread may ask about it. Places are offsets of characters in its text; a
cursor at either end of a name is on that name. The answers are the values in `answers`.

    completion.complete(document, offset)           -> Completions
    description.describe(document, offset)          -> Description | None
    description.enclosing_call(document, offset)    -> CallHelp | None
    navigation.definition(document, offset)         -> Span | None
    navigation.uses(document, offset)               -> list[Use]
    renaming.renamable(document, offset)            -> Span, or raises RenameRefused
    renaming.rename(document, offset, name)         -> list[TextEdit], or raises RenameRefused
    outline.outline(document)                       -> list[OutlineItem]
    classification.classify(document, within=None)  -> list[ClassifiedToken]
    fixes.quick_fixes(document, diagnostic)         -> list[Fix]

`Document` is in `document`. `TextEdit` and `Fix` are in `language.edits`, where `edited` applies
them. Diagnostics still come from `Session.analyse`, and must be those of the document's text.
"""
