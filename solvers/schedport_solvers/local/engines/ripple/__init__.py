"""The engine for machines with due dates or calendars. `kernels.ripple` explains its idea."""
