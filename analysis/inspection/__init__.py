"""How often, and how thoroughly, to inspect dams and bridges.

"The dam study" is 以類神經網路建立序率水庫安全檢查之最佳檢查週期及次序, NSC92-2211-E-002-055 (2004).
Equation and table numbers in this package are its own.
"""
