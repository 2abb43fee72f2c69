"""Multi-mode project scheduling: each activity trades its duration against resources and budgets."""

FORMATS = (".mm",)
